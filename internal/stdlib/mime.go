package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

var multipart = protocol.Define(kind{Name: "multipart writer", Duty: complete, Through: "Write", Types: "mime/multipart.Writer"}, methods{
	uses:   "CreateFormField CreateFormFile CreatePart WriteField Close",
	closes: "Close",
})

func init() {
	describe("mime/multipart", "NewWriter", wraps(multipart, 0))
	describe("(*mime/multipart.Writer)", "CreateFormField CreateFormFile CreatePart", advances(entry))
	describe("mime/multipart", "NewReader", wraps(reader, 0))
	describe("(*mime/multipart.Reader)", "NextPart NextRawPart", advances(entry))
	describe("(*mime/multipart.FileHeader)", "Open", opens(file))

	describe("mime/quotedprintable", "NewReader", wraps(reader, 0))
	describe("mime/quotedprintable", "NewWriter", wraps(blockEncoder, 0))
}
