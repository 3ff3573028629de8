package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

const deadlines = " SetDeadline SetReadDeadline SetWriteDeadline"

var (
	fileMethods = methods{
		uses: "Chdir Chmod Chown Fd Read ReadAt ReadDir ReadFrom Readdir Readdirnames Seek Stat Sync Truncate " +
			"Write WriteAt WriteString WriteTo" + deadlines,
		closes: "Close",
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

	// Command is the protocol of a command, which runs once. Waiting for it
	// reaps its process, and closes the pipes from it.
	Command = protocol.Define(kind{Name: "command", Duty: release, Finish: "Wait", Interruptible: true, NeedsContext: true,
		Types: "os/exec.Cmd"}, methods{
		uses:   "Start Run Output CombinedOutput StdinPipe StdoutPipe StderrPipe",
		closes: "Wait Run Output CombinedOutput",
	})
)

func init() {
	describe("os", "Open OpenFile OpenInRoot Create CreateTemp", opens(file))
	describe("os", "Pipe", opensPair(file, false))
	describe("(*os.File)", "Fd", protocol.Func{Opens: []opening{{Protocol: Descriptor, Tie: protocol.Over, Free: true}}})
	describe("os", "FindProcess", protocol.Func{}) // the process is someone else's to wait for
	describe("(os.dirFS)", "Open", opens(file))
	describe("(*os.rootFS)", "Open", opens(file))
	describe("(io/fs.FS)", "Open", protocol.Func{Opens: []opening{{Protocol: anyFile, ByTarget: true}}}) // it is often in memory
	describe("os", "OpenRoot", opens(root))
	describe("(*os.Root)", "Open OpenFile Create", opens(file))
	describe("(*os.Root)", "OpenRoot", opens(root))
	describe("(*os.Root)", "FS", yields(fileSystem))
	behave("os", "Getenv LookupEnv", ReadsEnv)
	cast("os", "IsExist IsNotExist IsPermission IsTimeout", ClassifiesError)
	cast("os/signal", "Notify", Notifies)
	cast("os/signal", "Stop Reset Ignore", StopsNotifying)

	streams := []call{{Field: "Stdin", Method: "Read"}, {Field: "Stdout", Method: "Write"}, {Field: "Stderr", Method: "Write"}}
	describe("os/exec", "Command CommandContext", protocol.Func{Opens: []opening{{Protocol: Command, Free: true}}})
	describe("(*os/exec.Cmd)", "Run Output CombinedOutput", calls(streams...))
	describe("(*os/exec.Cmd)", "Start", protocol.Func{Opens: []opening{{Result: protocol.Receiver, Protocol: Command}}, Calls: streams})
	describe("(*os/exec.Cmd)", "StdinPipe StdoutPipe StderrPipe", yields(Pipe))
}
