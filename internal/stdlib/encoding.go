package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

// A block encoder holds back its last partial block or line.
var blockEncoder = protocol.Define(kind{Name: "block encoder", Duty: complete, Through: "Write",
	Types: "mime/quotedprintable.Writer"}, methods{uses: "Write", closes: "Close"})

// An XML encoder flushes after each value, but not after each token.
var xmlEncoder = protocol.Define(kind{Name: "XML encoder", Duty: complete, Finish: "Flush", Through: "Write",
	Types: "encoding/xml.Encoder"}, methods{
	uses:    "Encode EncodeElement EncodeToken Flush Close",
	flushes: "Encode EncodeElement Flush Close",
})

func init() {
	for _, pkg := range []string{"encoding/base32", "encoding/base64"} {
		describe(pkg, "NewEncoder", wraps(blockEncoder, 1))
		describe(pkg, "NewDecoder", wraps(reader, 1))
	}
	describe("encoding/ascii85", "NewEncoder", wraps(blockEncoder, 0))
	describe("encoding/hex", "Dumper", wraps(blockEncoder, 0))
	for _, pkg := range []string{"gob", "hex", "json"} {
		describe("encoding/"+pkg, "NewEncoder", wraps(writer, 0))
	}
	describe("encoding/xml", "NewEncoder", buffers(xmlEncoder))
	for _, pkg := range []string{"ascii85", "gob", "hex", "json", "xml"} {
		describe("encoding/"+pkg, "NewDecoder", wraps(reader, 0))
	}
	describe("encoding/csv", "NewReader", wraps(reader, 0))
	describe("encoding/csv", "NewWriter", buffers(buffer))
}
