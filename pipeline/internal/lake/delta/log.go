// Package delta reads the log of a Delta table, and replaces a table's rows in one commit. It
// follows PROTOCOL.md of github.com/delta-io/delta.
package delta

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// LogFolder is the folder that makes its parent a Delta table.
const LogFolder = "_delta_log"

const (
	// The log is read twice, so its newest commits are fetched together and held, up to heldBytes.
	heldBytes  = 16 << 20
	maxLine    = 256 << 20
	hintName   = "_last_checkpoint"
	hintSanity = 1 << 20
)

// logName matches a commit, its checksum, or a classic, multi-part or v2 checkpoint.
var logName = regexp.MustCompile(`^(\d{20})\.(json|crc|checkpoint\.(?:parquet|(\d{10})\.(\d{10})\.parquet|[\w-]{36}\.(?:json|parquet)))$`)

func commitName(version int64) string { return fmt.Sprintf("%020d.json", version) }

// log is the files that make up one version.
type log struct {
	stores     snapshot.Opener
	root       store.Location
	version    int64
	checkpoint []string // its parts
	commits    []commit // after the checkpoint, the newest first
}

type commit struct {
	store.Entry
	held []byte
}

// index is a log's listing, by version.
type index struct {
	latest      int64
	commits     map[int64]store.Entry
	checkpoints map[int64][]string // only complete ones
}

func newIndex(entries []store.Entry) index {
	x := index{latest: -1, commits: map[int64]store.Entry{}, checkpoints: map[int64][]string{}}
	parts := map[string][]string{}
	for _, entry := range entries {
		match := logName.FindStringSubmatch(entry.Name)
		if match == nil {
			continue
		}
		version, err := strconv.ParseInt(match[1], 10, 64)
		if err != nil {
			continue
		}
		// Checksums and checkpoints follow their commit, so they prove that it was made.
		switch x.latest = max(x.latest, version); {
		case match[2] == "json":
			x.commits[version] = entry
		case match[2] == "crc" || entry.Size == 0:
		case match[3] == "":
			x.checkpoints[version] = []string{entry.Name}
		default:
			set := match[1] + match[4]
			if parts[set] = append(parts[set], entry.Name); fmt.Sprintf("%010d", len(parts[set])) == match[4] {
				x.checkpoints[version] = parts[set]
			}
		}
	}
	return x
}

// openLog takes the newest complete checkpoint up to a version, and every commit after it.
func openLog(ctx context.Context, stores snapshot.Opener, root store.Location, entries []store.Entry, wanted string) (*log, error) {
	x := newIndex(entries)
	l := &log{stores: stores, root: root, version: x.latest}
	if wanted != "" {
		version, err := strconv.ParseInt(wanted, 10, 64)
		if err != nil || version < 0 || version > x.latest {
			return nil, fault.Inputf("--table-version %s: the Delta table at %s has no such version; its latest is %d", wanted, root, x.latest)
		}
		l.version = version
	} else if hinted, err := l.hintedVersion(ctx, entries); err != nil {
		return nil, err
	} else {
		l.version = max(l.version, hinted, 0)
	}
	for version := l.version; version >= 0; version-- {
		if l.checkpoint = x.checkpoints[version]; l.checkpoint != nil {
			break
		}
		entry, found := x.commits[version]
		if !found {
			return nil, fault.Inputf("version %d of the Delta table at %s cannot be read: its log has a gap, where %s is missing "+
				"and no complete checkpoint replaces it", l.version, root, commitName(version))
		}
		l.commits = append(l.commits, commit{Entry: entry})
	}
	return l, l.hold(ctx)
}

// hintedVersion shows up a log that has lost its end. The hint is overwritten in place, so it may be torn.
func (l *log) hintedVersion(ctx context.Context, entries []store.Entry) (int64, error) {
	if !slices.ContainsFunc(entries, func(e store.Entry) bool { return e.Name == hintName }) {
		return 0, nil
	}
	var hint struct{ Version int64 }
	err := snapshot.Stream(ctx, l.stores, l.path(hintName), func(r io.Reader) error {
		return json.NewDecoder(io.LimitReader(r, hintSanity)).Decode(&hint)
	})
	if err != nil && fault.KindOf(err) != fault.BadInput {
		return 0, err
	}
	// A writer may have gone on since the listing.
	if hint.Version > l.version {
		folder, err := l.stores.Open(ctx, l.path(commitName(hint.Version)))
		if err == nil {
			_, err = folder.Stat(ctx, "")
		}
		if err == nil {
			return 0, nil
		}
	}
	return hint.Version, nil
}

func (l *log) path(name string) store.Location { return l.root.Join(LogFolder).Join(name) }

func (l *log) hold(ctx context.Context) error {
	var held []*commit
	room := int64(heldBytes)
	for i := range l.commits {
		if c := &l.commits[i]; c.Size <= room {
			held, room = append(held, c), room-c.Size
		}
	}
	return store.Each(ctx, len(held), func(ctx context.Context, i int) error {
		return snapshot.Stream(ctx, l.stores, l.path(held[i].Name), func(r io.Reader) error {
			content, err := io.ReadAll(r)
			held[i].held = bytes.Clone(content)
			return err
		})
	})
}

// readJSON calls use on a file's actions. With heads, it may leave out those about data files.
func (l *log) readJSON(ctx context.Context, c commit, heads bool, use func(*action) error) error {
	if len(c.held) > 0 {
		return snapshot.Decode(ctx, l.stores, l.path(c.Name), func(*snapshot.Source) error { return readLines(bytes.NewReader(c.held), heads, use) })
	}
	return snapshot.Stream(ctx, l.stores, l.path(c.Name), func(r io.Reader) error { return readLines(r, heads, use) })
}

func readLines(r io.Reader, heads bool, use func(*action) error) error {
	lines, empty := bufio.NewScanner(r), true
	lines.Buffer(nil, maxLine)
	for number := 1; lines.Scan(); number++ {
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 {
			continue
		}
		if empty = false; heads && !bytes.Contains(line, []byte(`"metaData"`)) && !bytes.Contains(line, []byte(`"protocol"`)) {
			continue
		}
		var a action
		if err := json.Unmarshal(line, &a); err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		if err := use(&a); err != nil {
			return err
		}
	}
	if lines.Err() == nil && empty {
		return errors.New("it is empty")
	}
	return lines.Err()
}
