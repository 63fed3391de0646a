// Package wire holds the payloads and the failures that pass between the workflows and the activities.
//
// It is a leaf, so the types of packages pipeline and partition are parameters here.
package wire

import (
	"time"

	"github.com/cgmjob/cgmjob/internal/fault"
)

// Origin is the workflow that a job runs for. That workflow may be of another plan version, so
// these names never change.
type Origin struct {
	Workflow string `json:"workflow"`
	// Scheduled is the time for which a schedule started it, if one did.
	Scheduled time.Time `json:"scheduled,omitzero"`
	TimeZone  string    `json:"time_zone,omitempty"`
}

type template[Spec any] interface {
	IsTemplate() bool
	At(time.Time) Spec
}

// Fill puts an origin's scheduled time into a spec's URLs.
func Fill[Spec template[Spec]](spec Spec, o Origin) (Spec, error) {
	if o.Scheduled.IsZero() {
		if spec.IsTemplate() {
			return spec, fault.Inputf("a URL holds {date} or {time}, and no schedule started the job")
		}
		return spec, nil
	}
	zone, err := time.LoadLocation(o.TimeZone)
	if err != nil {
		return spec, fault.Mark(fault.BadInput, err)
	}
	return spec.At(o.Scheduled.In(zone)), nil
}

// Round is a round of a job.
type Round[Place, R any] struct {
	Place Place `json:"place"`
	Round R     `json:"round"`
	// Slots is how many tasks the fleet can run at once.
	Slots int `json:"slots,omitempty"`
	// Heartbeat is the driver's heartbeat timeout, so that a round replays alike on workers that have another.
	Heartbeat time.Duration `json:"heartbeat,omitempty"`
}

// Finished is what a task returns.
type Finished[Receipt any] struct {
	Receipt Receipt       `json:"receipt"`
	Took    time.Duration `json:"took"`
}

// Sealing is what a round's tasks returned.
type Sealing[Receipt any] struct {
	Receipts []Receipt     `json:"receipts"`
	Took     time.Duration `json:"took"`
}
