package memory

import (
	"math"
	"os"
	"strings"
	"syscall"
)

// addressesAreFree reports whether memory that is never touched counts against no limit.
func addressesAreFree() bool {
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64 {
			return false
		}
	}
	const strict = "2"
	policy, err := os.ReadFile("/proc/sys/vm/overcommit_memory")
	return err == nil && strings.TrimSpace(string(policy)) != strict && math.MaxInt > math.MaxInt32
}
