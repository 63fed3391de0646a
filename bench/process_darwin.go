package main

import (
	"os"
	"syscall"
)

// childAttributes keep Ctrl-C from children, so that they can be stopped in order.
func childAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func peakRSS(state *os.ProcessState) int64 { return state.SysUsage().(*syscall.Rusage).Maxrss }
