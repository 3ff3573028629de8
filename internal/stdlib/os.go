package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

const deadlines = " SetDeadline SetReadDeadline SetWriteDeadline"

var (
	fileMethods = methods{
		uses: "Chdir Chmod Chown Fd Read ReadAt ReadDir ReadFrom Readdir Readdirnames Seek Stat Sync Truncate " +
			"Write WriteAt WriteString WriteTo" + deadlines,
		closes: "Close",
		keeps:  "Fd",
	}
	file    = protocol.Define(kind{Name: "file", Duty: release, Types: "os.File"}, fileMethods)
	anyFile = protocol.Define(kind{Name: "file handle", Duty: release, Virtual: true}, fileMethods)

	root = protocol.Define(kind{Name: "root", Duty: release, Types: "os.Root"}, methods{
		uses: "Chmod Chown Chtimes Create Lchown Link Lstat Mkdir MkdirAll Open OpenFile OpenRoot ReadFile " +
			"Readlink Remove RemoveAll Rename Stat Symlink WriteFile",
		closes: "Close",
		keeps:  "FS",
	})
	fileSystem = protocol.Define(kind{Name: "file system"}, methods{uses: "Open ReadFile ReadDir ReadLink Stat Lstat"})

	// Waiting for a command closes the pipes from it.
	command = protocol.Define(kind{Name: "command", Interruptible: true, Types: "os/exec.Cmd"},
		methods{closes: "Wait Run Output CombinedOutput"})
)

func init() {
	describe("os", "Open OpenFile OpenInRoot Create CreateTemp", opens(file))
	describe("io/ioutil", "TempFile", opens(file))
	describe("os", "Pipe", opensPair(file, false))
	describe("os", "OpenRoot", opens(root))
	describe("(*os.Root)", "Open OpenFile Create", opens(file))
	describe("(*os.Root)", "OpenRoot", opens(root))
	describe("(*os.Root)", "FS", yields(fileSystem))
	behave("os", "Getenv LookupEnv", ReadsEnv)
	cast("os", "IsExist IsNotExist IsPermission IsTimeout", ClassifiesError)

	describe("os/exec", "Command CommandContext", opens(command))
	describe("(*os/exec.Cmd)", "Start Run Output CombinedOutput", calls(
		call{Field: "Stdin", Method: "Read"}, call{Field: "Stdout", Method: "Write"}, call{Field: "Stderr", Method: "Write"}))
	describe("(*os/exec.Cmd)", "StdoutPipe StderrPipe", yields(pipe))
}
