package partition

import (
	"cmp"
	"encoding/json"
	"errors"

	"github.com/cgmjob/cgmjob/partition/internal/objects"
)

// MaxTasks is the most tasks in a round. Their receipts must fit one Temporal payload.
const MaxTasks = 16384

// Runner carries out rounds for a driver. It is all that differs between a job in one process
// and a job on a fleet: the first runs tasks on goroutines, and the second as Temporal activities.
//
// Run returns the outcome that [Work.Recall] finds, if any. Otherwise it gets one receipt for
// each task from [Work.RunTask], and passes them to [Work.Seal]. It may repeat any of those
// calls, even while an earlier one still runs. The machine calls Run one round at a time.
//
// A runner only schedules, and [Work] does all the reading and writing. So every runner leaves
// the same objects, and an algorithm that was tested in one process needs no second test on a fleet.
//
// The unit is a round and not a task, because a round is the only point at which a driver learns
// anything. What crosses this interface is small whatever the size of the graph, so a workflow
// can record it in its history and replay the driver. Rows go from task to task through the store.
//
// Calls may repeat because a runner cannot tell a dead worker from a slow one. Each attempt at a
// task writes under a name of its own, and nothing reads it unless the seal names its receipt in
// the round's manifest. A late or half-finished attempt is therefore only litter.
//
// Recall comes first because that is how a job resumes. The driver starts again from the top, and
// each committed round answers at once. A recalled outcome brings those after it along, and the
// checkpoints of a [Loop], so a runner is asked about few of them. A runner may therefore end a
// driver before any round, with an error, and start it again at little cost.
type Runner interface {
	Run(round Round) (Outcome, error)
}

// Round asks for a step on a number of tasks. Its size depends on neither p nor the data.
type Round struct {
	Number int             `json:"number"` // from 1
	Step   string          `json:"step"`
	Tasks  int             `json:"tasks"`
	Args   json.RawMessage `json:"args"`
	// Joint says that several steps share the round. Step then joins their names with " + ", and
	// Tasks is their sum.
	Joint  bool  `json:"joint,omitempty"`
	Memory int64 `json:"memory"`
	// SizedFor is the Config's. What a round wrote with that memory is as good with more.
	SizedFor int64 `json:"sized_for,omitempty"`
	// After is the commit of the round before, or the job's identity for the first.
	After   string    `json:"after"`
	Release []release `json:"release,omitempty"`
	Loop    loopMarks `json:"loop,omitzero"`
}

func (r Round) fingerprint() (string, error) {
	r.Memory, r.SizedFor, r.Loop = cmp.Or(r.SizedFor, r.Memory), 0, loopMarks{}
	content, err := json.Marshal(r)
	return objects.Digest(content), err
}

// Receipt stands for what one attempt at a task wrote.
type Receipt struct{ objects.Receipt }

// Outcome is what a driver learns from a round.
type Outcome struct {
	Commit   string  `json:"commit"`
	Tables   []shape `json:"tables"`
	Counters []int64 `json:"counters"`
	// Relay is for the machine, which runs one more round if it is set.
	Relay  *relayPlan `json:"relay,omitempty"`
	Reused bool       `json:"reused,omitempty"`
	// Checkpoints and Ahead are for the machine too, and only of a recalled round. They are the latest
	// checkpoints of the loops that began with it, and the committed rounds that follow it.
	Checkpoints []snapshot `json:"checkpoints,omitempty"`
	Ahead       []recalled `json:"ahead,omitempty"`
}

// recalled is the outcome of a round, if the driver asks for the round with this fingerprint.
type recalled struct {
	Fingerprint string  `json:"fingerprint"`
	Outcome     Outcome `json:"outcome"`
}

// relayPlan keeps an internal type out of the API.
type relayPlan objects.Relay

// Lost is the error for a work object that is missing or damaged.
type Lost = objects.Lost

// LostRound reports whether err is a missing or damaged work object, and which round wrote it.
// The runner should call [Work.Rewind] and start the driver again.
func LostRound(err error) (round int, lost bool) {
	var l *Lost
	if errors.As(err, &l) {
		return l.Round, true
	}
	return 0, false
}
