package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

var (
	archive = protocol.Define(kind{Name: "archive writer", Duty: complete, Through: "Write",
		Types: "archive/tar.Writer archive/zip.Writer"}, methods{
		uses:   "Write WriteHeader AddFS Copy Create CreateHeader CreateRaw Close",
		closes: "Close",
	})
	zipFile = protocol.Define(kind{Name: "zip file", Duty: release, Types: "archive/zip.ReadCloser"}, methods{closes: "Close"})

	// An entry is one file of an archive, or one part of a message.
	entry = protocol.Define(kind{Name: "entry"}, methods{uses: "Read Write"})
)

func init() {
	describe("archive/tar", "NewReader", wraps(reader, 0))
	describe("archive/tar", "NewWriter", wraps(archive, 0))

	describe("archive/zip", "OpenReader", opens(zipFile))
	describe("archive/zip", "NewReader", wraps(reader, 0))
	readsEntry := protocol.Func{
		Opens: []opening{{Protocol: entry, Tie: protocol.Within, From: protocol.Origin}},
		Calls: []call{{Field: protocol.Origin, Method: protocol.Use}},
	}
	describe("(*archive/zip.File)", "Open OpenRaw", readsEntry)
	describe("(*archive/zip.Reader)", "Open", readsEntry)
	describe("archive/zip", "NewWriter", buffers(archive))
	describe("(*archive/zip.Writer)", "Create CreateHeader CreateRaw", advances(entry))
}
