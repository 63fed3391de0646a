package fault

import (
	"errors"
	"fmt"
)

// ErrBusy says that another run holds the job's lease.
var ErrBusy = errors.New("the job is already running")

// Lost says that something a round stored is missing or damaged.
type Lost struct {
	Round int
	Cause string
}

func (l *Lost) Error() string {
	return fmt.Sprintf("the work of round %d is missing or damaged: %s", l.Round, l.Cause)
}
