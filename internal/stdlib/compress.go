package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

var (
	compressor = protocol.Define(kind{Name: "compressor", Duty: complete, Through: "Write",
		Types: "compress/gzip.Writer compress/zlib.Writer compress/lzw.Writer"}, methods{
		uses:   "Write Close",
		closes: "Close",
		resets: "Reset",
	})
	// A raw stream has no trailer, so some formats end theirs with Flush.
	deflater = protocol.Define(kind{Name: "DEFLATE compressor", Duty: complete, Through: "Write", Types: "compress/flate.Writer"}, methods{
		uses:    "Write Flush Close",
		closes:  "Close",
		flushes: "Flush",
		resets:  "Reset",
	})
)

func init() {
	describe("compress/gzip", "NewWriter NewWriterLevel", wraps(compressor, 0))
	describe("compress/zlib", "NewWriter NewWriterLevel NewWriterLevelDict", wraps(compressor, 0))
	describe("compress/lzw", "NewWriter", buffers(compressor))
	describe("compress/flate", "NewWriter NewWriterDict", wraps(deflater, 0))

	for _, pkg := range []string{"bzip2", "gzip", "lzw"} {
		describe("compress/"+pkg, "NewReader", wraps(reader, 0))
	}
	describe("compress/flate", "NewReader NewReaderDict", wraps(reader, 0))
	describe("compress/zlib", "NewReader NewReaderDict", wraps(reader, 0))
}
