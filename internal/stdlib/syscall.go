package stdlib

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

// Descriptor is the protocol of a raw file descriptor or handle.
var Descriptor = protocol.Define(kind{Name: "descriptor", Duty: release, Through: "Stat"},
	methods{uses: "Read Write", closes: "Close"})

// Package syscall is frozen, and those of x/sys carry it on.
var systemCalls = []string{"syscall", "golang.org/x/sys/unix", "golang.org/x/sys/windows"}

// BorrowsDescriptors reports whether the named function is a system call that
// does no more with a descriptor than [Func] says. A raw one can do anything.
func BorrowsDescriptors(name string) bool {
	return slices.Contains(systemCalls, gotypes.PackageOf(name)) && !strings.Contains(name, "Syscall")
}

func init() {
	for _, pkg := range systemCalls {
		describe(pkg, "Open Openat Creat Dup Socket Accept Accept4 EpollCreate EpollCreate1 InotifyInit InotifyInit1 Kqueue CreateFile",
			opens(Descriptor))
		describe(pkg, "Close CloseHandle Closesocket", calls(call{Method: "Close"}))
		describe(pkg, "Read Pread Recvfrom Recvmsg Fstat", calls(reads(0)))
		describe(pkg, "Write Pwrite Sendto Sendmsg Fsync Ftruncate", calls(writes(0)))
	}
	describe("golang.org/x/sys/unix", "Openat2 Eventfd FanotifyInit MemfdCreate PerfEventOpen PidfdOpen TimerfdCreate", opens(Descriptor))
}
