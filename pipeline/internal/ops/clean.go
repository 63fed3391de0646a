package ops

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/holder"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
	"github.com/cgmjob/cgmjob/pipeline/internal/site"
)

// silence is how long a job that cannot be asked must have written nothing to count as dead.
const silence = 10 * holder.Renewal

// ownFile is a name in a work folder that no user would choose.
var ownFile = regexp.MustCompile(`^(round-\d{5,}|files-[0-9a-f]{32}\.json)$`)

// CleanOptions say what Clean removes.
type CleanOptions struct {
	// OlderThan spares work that was written more recently, since it may yet be resumed.
	OlderThan time.Duration
	DryRun    bool
	// Running asks Temporal about a workflow. If it is nil or fails, the workflow's work is kept.
	Running func(context.Context, holder.Workflow) (bool, error)
}

// Leftover is a folder of one job's rounds, or of its staged parts.
type Leftover struct {
	URL      string    `json:"url"`
	JobID    string    `json:"job_id"`
	Bytes    int64     `json:"bytes"`
	Modified time.Time `json:"modified"`
	// Kept says why it was not removed. It is empty if it was, or would be but for DryRun.
	Kept string `json:"kept,omitempty"`
}

// Clean removes what abandoned jobs left anywhere under a URL, and lists all the work that it
// found. It never touches a result. After an error, the list is what it had dealt with.
func Clean(ctx context.Context, stores *store.Stores, url string, options CleanOptions) ([]Leftover, error) {
	top, err := stores.OpenURL(ctx, url)
	if err != nil {
		return nil, err
	}
	entries, err := top.List(ctx)
	if err != nil {
		return nil, err
	}
	found := []Leftover{}
	for _, name := range jobFolders(top.Location, entries) {
		folder, parent := top.Sub(name), top.Sub(path.Dir(name))
		left, err := options.judge(ctx, folder)
		if err == nil && left.Kept == "" && !options.DryRun {
			if err = folder.DeleteAll(ctx); err == nil && isReserved(parent.Location.Path) {
				err = parent.DeleteIfEmpty(ctx, "")
			}
		}
		if err != nil {
			return found, err
		}
		found = append(found, left)
	}
	for _, entry := range entries {
		folder, name := top.Sub(path.Dir(entry.Name)), path.Base(entry.Name)
		if key, ok := strings.CutSuffix(name, holder.LeaseSuffix); ok && site.IsJobID(key) && isStaging(folder.Location.Path) && !options.DryRun {
			if err := holder.RemoveLease(ctx, folder, name, options.OlderThan, options.Running); err != nil {
				return found, err
			}
		}
	}
	return found, nil
}

func isReserved(folder string) bool {
	return path.Base(folder) == site.DefaultWork || isStaging(folder)
}

func isStaging(folder string) bool { return path.Base(folder)+"/" == results.StagingFolder("") }

// jobFolders finds the folders that are named after a job, and that cgmjob made: they lie in
// one of its own, or hold one of its files. A result that a user named after a job does neither.
func jobFolders(top store.Location, entries []store.Entry) []string {
	folders := map[string]bool{}
	for _, entry := range entries {
		segments := strings.Split(entry.Name, "/")
		for i, segment := range segments[:len(segments)-1] {
			if !site.IsJobID(segment) {
				continue
			}
			name, child := path.Join(segments[:i+1]...), segments[i+1]
			if isReserved(top.Join(path.Dir(name)).Path) || ownFile.MatchString(child) {
				folders[name] = true
				break
			}
		}
	}
	return slices.Sorted(maps.Keys(folders))
}

// judge lists the folder afresh, because a job may have resumed while a large store was searched.
func (o CleanOptions) judge(ctx context.Context, folder store.Folder) (Leftover, error) {
	left := Leftover{URL: folder.Location.String(), JobID: path.Base(folder.Location.Path)}
	entries, err := folder.List(ctx)
	if err != nil {
		return left, err
	}
	for _, entry := range entries {
		if left.Bytes += entry.Size; entry.Modified.After(left.Modified) {
			left.Modified = entry.Modified
		}
		if top, _, _ := strings.Cut(entry.Name, "/"); top == results.ReportName || top == results.SuccessName {
			left.Kept = "it holds a result"
		}
	}
	idle := time.Since(left.Modified)
	if left.Kept == "" {
		left.Kept, err = o.inUse(ctx, folder, idle)
	}
	if err == nil && left.Kept == "" && isStaging(path.Dir(folder.Location.Path)) {
		if _, err = folder.Sub("../..").Stat(ctx, results.SwapName); err == nil {
			left.Kept = "a result is half published; the next job for this output completes it"
		} else if errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	if left.Kept == "" && idle < o.OlderThan {
		left.Kept = "it is newer than --older-than, and can be resumed"
	}
	return left, err
}

// inUse says why a folder's job may be running, if it may.
func (o CleanOptions) inUse(ctx context.Context, folder store.Folder, idle time.Duration) (string, error) {
	byProcess, err := readHolder[holder.Process](ctx, folder, holder.ProcessName)
	var byWorkflow *holder.Workflow
	if err == nil {
		byWorkflow, err = readHolder[holder.Workflow](ctx, folder, holder.WorkflowName)
	}
	if errors.Is(err, errLaterRelease) {
		return err.Error(), nil
	} else if err != nil {
		return "", err
	}
	switch p := byProcess; {
	case p == nil && byWorkflow == nil && idle < silence:
		return "a job may be starting", nil
	case p == nil || p.Ended:
	case p.Machine == holder.ThisMachine() && p.Alive():
		return fmt.Sprintf("it is running, as process %d", p.PID), nil
	case p.Machine != holder.ThisMachine() && idle < silence:
		return "it may be running, on " + p.Host(), nil
	}
	if byWorkflow == nil {
		return "", nil
	}
	running, err := false, errors.New("there is no connection to Temporal")
	if o.Running != nil {
		running, err = o.Running(ctx, *byWorkflow)
	}
	if err != nil {
		return "it may be running on a fleet: " + err.Error(), nil
	} else if running {
		return "it is running on a fleet, as " + byWorkflow.ID, nil
	}
	return "", nil
}

var errLaterRelease = errors.New("a later release of cgmjob made it, and only that can tell whether it is running")

// readHolder returns nil if there is none. A file cut short by a power failure names nobody who is alive.
func readHolder[H any](ctx context.Context, folder store.Folder, name string) (*H, error) {
	content, err := folder.Get(ctx, name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if stamp := new(holder.Stamp); json.Unmarshal(content, stamp) == nil && stamp.FormatVersion > holder.MarkVersion {
		return nil, errLaterRelease
	}
	found := new(H)
	if json.Unmarshal(content, found) != nil {
		return nil, nil
	}
	return found, nil
}
