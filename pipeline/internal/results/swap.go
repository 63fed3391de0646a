package results

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"time"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
)

// The files at the top of an output.
const (
	ReportName  = "_report.json"
	SuccessName = "_SUCCESS"
	SwapName    = "_publishing.json"
)

const (
	// A swap with commits has a version of its own, which a release that would skip them refuses.
	swapVersion, deltaSwapVersion = 1, 2
	// courtesy is how long a job leaves another job's swap to its owner.
	courtesy = 15 * time.Second
	// lastChance is how long a swap goes on after it is cancelled, so that it rarely stops half done.
	lastChance = 20 * time.Second
)

// ErrOvertaken says that somebody else published, or began to, since a swap was made.
var ErrOvertaken = errors.New("the output has changed")

// Swap replaces one result by another.
//
// It is stored before anything is touched, and only if no other is stored, so an output has one
// swap at a time. Anybody may carry out the stored swap, and so a dead owner blocks nobody.
// Whoever falls behind in doing so must not harm a later result. Therefore every write is a
// move, whose source is gone once it is done, and every delete names a version that was seen
// while the swap was still stored. A Delta commit is written only if its version is absent.
type Swap struct {
	FormatVersion int    `json:"format_version"`
	JobID         string `json:"job_id"`
	// Base is the checksum of the report to be replaced, if any, and Old that result's parts.
	Base    string   `json:"base"`
	Old     []string `json:"old"`
	New     []Part   `json:"new"`
	Report  Part     `json:"report"`
	Success Part     `json:"success"`
	// Commits make the new parts the rows of Delta tables, by the table's name.
	Commits map[string]lake.Content `json:"commits,omitempty"`
}

// NewSwap starts a swap from the result that an output holds once no other swap is stored.
func NewSwap(ctx context.Context, output store.Folder, jobID string) (swap Swap, err error) {
	swap = Swap{FormatVersion: swapVersion, JobID: jobID}
	if err = Recover(ctx, output, jobID); err == nil {
		swap.Base, err = reportChecksum(ctx, output)
	}
	return swap, err
}

func reportChecksum(ctx context.Context, output store.Folder) (string, error) {
	sum, err := Checksum(ctx, output, ReportName)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return sum, err
}

// Outdated reports whether anybody has begun to publish since NewSwap.
func (s Swap) Outdated(ctx context.Context, output store.Folder) (bool, error) {
	if _, err := output.Stat(ctx, SwapName); !errors.Is(err, fs.ErrNotExist) {
		return true, err
	}
	sum, err := reportChecksum(ctx, output)
	return sum != s.Base, err
}

// Publish stores the swap and carries it out, or returns ErrOvertaken. The old result is
// untouched unless every new part is staged.
func (s Swap) Publish(ctx context.Context, output store.Folder, parts []Part, report []byte) error {
	if s.New = parts; len(s.Commits) > 0 {
		s.FormatVersion = deltaSwapVersion
	}
	err := store.Each(ctx, len(parts), func(ctx context.Context, i int) error { return parts[i].check(ctx, output, parts[i].Staged) })
	if errors.Is(err, ErrUnstaged) {
		// An earlier attempt at this very task may be moving them.
		if outdated, _ := s.Outdated(ctx, output); outdated {
			return ErrOvertaken
		}
	}
	if err != nil {
		return err
	}
	if s.Report, err = stage(ctx, output, s.JobID, ReportName, report); err != nil {
		return err
	}
	// S3's versions are digests, so two results' markers must differ in content.
	if s.Success, err = stage(ctx, output, s.JobID, SuccessName, []byte(s.Report.Checksum+"\n")); err != nil {
		return err
	}
	content, err := json.Marshal(s)
	if err != nil {
		return err
	}
	if err := output.Claim(ctx, SwapName, content); errors.Is(err, fs.ErrExist) {
		return ErrOvertaken
	} else if err != nil {
		return err
	}
	lasting, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(lastChance, stop) })()
	stored, err := loadSwap(lasting, output)
	if errors.Is(err, fs.ErrNotExist) || err == nil && stored.Report != s.Report {
		return ErrOvertaken
	} else if err != nil {
		return err
	}
	return stored.settle(lasting)
}

// Recover returns when an output has no swap. It carries out one that is the job's own, or that
// its owner seems to have left.
func Recover(ctx context.Context, output store.Folder, jobID string) error {
	for start := time.Now(); ctx.Err() == nil; {
		stored, err := loadSwap(ctx, output)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		if stored.JobID != jobID && max(time.Since(start), time.Since(stored.entry.Modified)) < courtesy {
			time.Sleep(100 * time.Millisecond)
		} else if err := stored.settle(ctx); err != nil && !errors.Is(err, ErrOvertaken) && !errors.Is(err, ErrUnstaged) {
			return err
		}
	}
	return ctx.Err()
}
