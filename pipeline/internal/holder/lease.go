package holder

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

// ErrBusy says that another run holds the job's lease.
var ErrBusy = fault.ErrBusy

// LeaseSuffix ends the name of a lease, in an output's staging folder. It lies there because
// runs of one job may name different work folders.
const LeaseSuffix = ".lease"

const leaseVersion = 1

// Claimant is a workflow that wants to run a job.
type Claimant struct {
	Workflow Workflow
	// Run tells one start of the workflow from the next.
	Run string
	// Running, if set, asks Temporal about the workflow that holds the lease. Without an answer,
	// that workflow keeps the lease until it lapses.
	Running func(context.Context, Workflow) (bool, error)
}

// record is a lease as it is stored. It is changed only by conditional writes.
type record struct {
	FormatVersion int    `json:"format_version"`
	Token         string `json:"token"`
	// Nonce makes each write's content, and so its version, a new one.
	Nonce string `json:"nonce"`
	// Term is how long it lasts after each write.
	Term     time.Duration `json:"term"`
	Process  *Process      `json:"process,omitempty"`
	Workflow *Workflow     `json:"workflow,omitempty"`
	Run      string        `json:"run,omitempty"`

	stored store.Entry
}

// term outlasts a renewal that stalls once. Stores tell the time only to a second.
func term() time.Duration { return max(store.Patience()*3/2, 6*time.Second) }

func (r *record) age() time.Duration { return time.Since(r.stored.Modified) }

func (r *record) busy() error {
	who := "for another release of cgmjob"
	if r.Workflow != nil {
		who = "on a fleet, as " + r.Workflow.ID
	} else if r.Process != nil {
		who = fmt.Sprintf("as process %d on %s", r.Process.PID, r.Process.Host())
	}
	return fault.Permanentf("%w, %s", ErrBusy, who)
}

// Lease is the right to run one job: a small object that its holder keeps fresh.
type Lease struct {
	folder store.Folder
	name   string
}

// LeaseOf returns the lease on the jobs that have one key and one output.
func LeaseOf(output store.Folder, key string) Lease {
	return Lease{output.Sub(results.StagingFolder("")), key + LeaseSuffix}
}

// read returns nil if nobody has taken the lease. One that is damaged or of a later release names nobody, and lapses like any other.
func (l Lease) read(ctx context.Context) (*record, error) {
	reader, entry, err := l.folder.Open(ctx, l.name, 0, -1)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = reader.Close() }()
	content, err := io.ReadAll(reader)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil // The reply broke off, and the lease was released before the rest was asked for.
	}
	r := new(record)
	if json.Unmarshal(content, r) != nil || r.FormatVersion < leaseVersion {
		r = &record{Term: term()}
	} else if r.FormatVersion > leaseVersion {
		r = &record{Term: max(r.Term, term())}
	}
	r.stored = entry
	return r, err
}

// write stores a record in the place of the one that was read, and reports whether that still stood.
func (l Lease) write(ctx context.Context, r record, old *record) (bool, error) {
	r.FormatVersion, r.Nonce = leaseVersion, rand.Text()
	content, err := json.Marshal(r)
	if err == nil && old == nil {
		err = l.folder.Claim(ctx, l.name, content)
	} else if err == nil {
		err = l.folder.Replace(ctx, l.name, old.stored.Version, content)
	}
	if errors.Is(err, fs.ErrExist) || errors.Is(err, store.ErrChanged) {
		return false, nil
	}
	return err == nil, err
}

// yields reports whether a lease's holder must give way. A nil claimant is this process.
func (r *record) yields(ctx context.Context, to *Claimant) bool {
	switch {
	case r.Process != nil && r.Process.Machine == ThisMachine() && !r.Process.holds(r.Token):
		return true
	case r.Workflow != nil && to != nil && r.Workflow.is(to.Workflow):
		return true // Temporal runs one workflow of an id at a time.
	case r.Workflow != nil && to != nil && to.Running != nil:
		if running, err := to.Running(ctx, *r.Workflow); err == nil {
			return !running
		}
	}
	return r.age() > r.Term
}

// Look returns ErrBusy if Take would, and reports whether there is a lease to take over.
func (l Lease) Look(ctx context.Context, claimant *Claimant) (left bool, err error) {
	old, err := l.read(ctx)
	if err == nil && old != nil && !old.yields(ctx, claimant) {
		err = old.busy()
	}
	return old != nil, err
}

// take returns the token by which the claimant holds the lease, or ErrBusy.
func (l Lease) take(ctx context.Context, claimant *Claimant, token string) (string, error) {
	for {
		old, err := l.read(ctx)
		if err != nil {
			return "", err
		}
		if old != nil && old.Token != token && !old.yields(ctx, claimant) {
			return "", old.busy()
		}
		r := record{Token: token, Term: term(), Process: new(thisProcess())}
		if claimant != nil {
			r.Process, r.Workflow, r.Run = nil, &claimant.Workflow, claimant.Run
			if old != nil && old.Workflow != nil && old.Workflow.is(claimant.Workflow) && old.Run == claimant.Run {
				r.Token = old.Token // A late attempt at planning must not oust its own workflow.
			}
		}
		if written, err := l.write(ctx, r, old); written || err != nil {
			return r.Token, err
		}
	}
}

// renew extends the lease, unless another of the holder's workers has just done so. It returns
// the lease as it then stands, with the time from which its term runs, or ErrBusy.
func (l Lease) renew(ctx context.Context, token string) (_ *record, since time.Time, _ error) {
	for {
		start := time.Now()
		r, err := l.read(ctx)
		switch {
		case err != nil:
			return nil, since, err
		case r == nil:
			return nil, since, fault.Permanentf("%w, or has ended, elsewhere", ErrBusy)
		case r.Token != token:
			return nil, since, r.busy()
		case r.age() < r.Term/renewalsInATerm:
			return r, start.Add(-max(r.age(), 0)), nil
		}
		if written, err := l.write(ctx, *r, r); written || err != nil {
			return r, start, err
		}
	}
}

func (l Lease) release(ctx context.Context, token string) error {
	r, err := l.read(ctx)
	if err != nil || r == nil || r.Token != token {
		return err
	}
	return l.folder.DeleteVersion(ctx, l.name, r.stored.Version)
}

// RemoveLease deletes a lease in a staging folder, if its holder is gone and it has a certain age.
func RemoveLease(ctx context.Context, staging store.Folder, name string, age time.Duration, running func(context.Context, Workflow) (bool, error)) error {
	r, err := Lease{staging, name}.read(ctx)
	if err != nil || r == nil || r.age() < age || !r.yields(ctx, &Claimant{Running: running}) {
		return err
	}
	if err := staging.DeleteVersion(ctx, name, r.stored.Version); err != nil {
		return err
	}
	return staging.DeleteIfEmpty(ctx, "")
}
