package iceberg

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

const hintName = "version-hint.text"

// numbered matches v3.metadata.json, which a writer commits by creating it, and 00003-UUID.metadata.json,
// which counts only once a catalog points to it.
var numbered = regexp.MustCompile(`^v?(\d{1,18})[.-]`)

// newest finds the current metadata among the entries of a table's metadata folder. If that is a
// guess, it returns the file's name too.
func newest(ctx context.Context, stores *store.Stores, folder store.Location, entries []store.Entry) (m *metadata, guess string, err error) {
	hint, err := readHint(ctx, stores, folder, entries)
	if err != nil {
		return nil, "", err
	}
	files := slices.DeleteFunc(slices.Clone(entries), func(e store.Entry) bool { return !IsMetadata(e.Name) || e.Name[0] == '.' })
	if len(files) == 0 {
		return nil, "", fault.Inputf("%s belongs to an Iceberg table, but holds no .metadata.json file", folder)
	}
	highest, committed := int64(-1), true
	for _, f := range files {
		highest, committed = max(highest, numberOf(f.Name)), committed && f.Name[0] == 'v' && numberOf(f.Name) >= 0
	}
	hinted := numberOf(hint + ".")
	if hinted > highest {
		// The hint is written last, so its file is either newer than the listing, or lost.
		m, err = readMetadata(ctx, stores, folder.Join(fmt.Sprintf("v%d.metadata.json", hinted)))
		return m, "", err
	}
	// A table that was dropped and made again counts from 0, so the last file to be written may have a low number.
	last := slices.MaxFunc(files, func(a, b store.Entry) int { return a.Modified.Compare(b.Modified) })
	var candidates []string
	for _, f := range files {
		if numberOf(f.Name) == highest || !committed && f.Name == last.Name {
			candidates = append(candidates, f.Name)
		}
	}
	for _, name := range candidates {
		found, err := readMetadata(ctx, stores, folder.Join(name))
		if err != nil {
			return nil, "", err
		}
		if m == nil || found.LastUpdated > m.LastUpdated {
			m, guess = found, name
		}
	}
	named := hint != "" && (guess == hint || strings.HasPrefix(guess, hint+"."))
	rivals := slices.ContainsFunc(candidates, func(name string) bool { return name != guess && numberOf(name) >= numberOf(guess) })
	if named || !rivals && (committed || hinted >= 0 && hinted == highest) {
		guess = ""
	}
	return m, guess, nil
}

func numberOf(name string) int64 {
	match := numbered.FindStringSubmatch(name)
	if match == nil {
		return -1
	}
	number, _ := strconv.ParseInt(match[1], 10, 64)
	return number
}

// readHint returns a number or a file's name. Hints are written after the commit, so they may be stale or empty.
func readHint(ctx context.Context, stores *store.Stores, folder store.Location, entries []store.Entry) (hint string, err error) {
	if !slices.ContainsFunc(entries, func(e store.Entry) bool { return e.Name == hintName && e.Size > 0 }) {
		return "", nil
	}
	err = snapshot.Stream(ctx, stores, folder.Join(hintName), func(r io.Reader) error {
		content, err := io.ReadAll(io.LimitReader(r, 1<<10))
		hint = strings.TrimSpace(string(content))
		return err
	})
	if fault.KindOf(err) == fault.BadInput {
		return "", nil // It is deleted before it is replaced.
	}
	return hint, err
}
