package main

import (
	"os"
	"syscall"
)

// childAttributes keep Ctrl-C from children, so that they can be stopped in order, and keep
// them from outliving a benchmark that was killed.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func peakRSS(state *os.ProcessState) int64 { return state.SysUsage().(*syscall.Rusage).Maxrss << 10 }
