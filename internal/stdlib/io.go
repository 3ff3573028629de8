package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

var (
	// Pipe is an end of a pipe that holds no descriptor of its own.
	Pipe = protocol.Define(kind{Name: "pipe", Interruptible: true, Types: "io.PipeReader io.PipeWriter"}, methods{
		uses:   "Read Write",
		closes: "Close CloseWithError",
	})
	buffer = protocol.Define(kind{Name: "buffered writer", Duty: complete, Finish: "Flush", Through: "Write",
		Types: "bufio.Writer encoding/csv.Writer text/tabwriter.Writer"}, methods{
		uses:    "Write WriteAll WriteByte WriteRune WriteString ReadFrom Flush",
		flushes: "Flush WriteAll",
		resets:  "Reset Init",
	})

	// A reader or a writer needs no closing. To use it is to use what it wraps.
	reader = protocol.Define(kind{Name: "reader", Through: "Read",
		Types: "io.SectionReader bufio.Reader bufio.Scanner compress/gzip.Reader compress/lzw.Reader archive/tar.Reader " +
			"encoding/json.Decoder encoding/xml.Decoder encoding/gob.Decoder encoding/csv.Reader " +
			"mime/multipart.Reader mime/quotedprintable.Reader"}, methods{
		uses: "Read ReadAll ReadAt ReadByte ReadBytes ReadLine ReadRune ReadSlice ReadString WriteTo Peek Discard Scan " +
			"Decode DecodeElement DecodeValue Token RawToken Skip More Next NextPart NextRawPart ReadForm",
		resets: "Reset",
		keeps:  "Outer",
	})
	writer = protocol.Define(kind{Name: "writer", Through: "Write",
		Types: "io.OffsetWriter encoding/json.Encoder encoding/gob.Encoder"}, methods{
		uses: "Write WriteAt Encode EncodeValue",
	})
)

func init() {
	describe("io", "Pipe", opensPair(Pipe, true))
	cast("io", "ReadAll", ReadsAll)
	cast("io/ioutil", "ReadAll", ReadsAll)
	describe("io", "LimitReader MultiReader NewSectionReader NopCloser TeeReader", wraps(reader, 0))
	describe("io/ioutil", "NopCloser", wraps(reader, 0))
	describe("io", "MultiWriter NewOffsetWriter", wraps(writer, 0))

	describe("bufio", "NewReader NewReaderSize NewScanner", wraps(reader, 0))
	describe("bufio", "NewWriter NewWriterSize", buffers(buffer))

	describe("iter", "Pull Pull2", protocol.Func{Opens: []opening{{Result: 1, Protocol: protocol.Iterator}}})
}
