package delta

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

const (
	engine = "cgmjob"
	// ownerKey is the property that marks a table as a result's. Its value stamps the layout.
	ownerKey      = "cgmjob.formatVersion"
	layoutVersion = "1"
)

// writerFeatures ask nothing of a commit that replaces whole files, unless a property turns them on.
var writerFeatures = []string{
	"appendOnly", "invariants", "checkConstraints", "changeDataFeed", "generatedColumns", "columnMapping", "identityColumns",
	"deletionVectors", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck", "domainMetadata",
}

// target is a table as a writer finds it. Without a log, its version is -1.
type target struct {
	version int64
	about   *metadata
	live    []*fileAction
}

func openTarget(ctx context.Context, folder store.Folder) (target, error) {
	entries, err := folder.Sub(LogFolder).Children(ctx)
	if err != nil || newIndex(entries).latest < 0 {
		return target{version: -1}, err
	}
	l, err := openLog(ctx, snapshot.Within{Folder: folder}, folder.Location, entries, "")
	if err != nil {
		return target{}, err
	}
	rules, about, err := l.heads(ctx)
	if err != nil {
		return target{}, err
	}
	if about.Configuration[ownerKey] == "" {
		return target{}, fault.Setupf("%s is a Delta table that cgmjob did not make, so it stays, even with --overwrite: choose another --output", folder.Location)
	}
	if stamp := about.Configuration[ownerKey]; stamp != layoutVersion {
		return target{}, fault.Setupf("the Delta table at %s has %s %s, and this cgmjob writes %s: upgrade it", folder.Location, ownerKey, stamp, layoutVersion)
	}
	if obstacle := obstacleIn(rules, about); obstacle != "" {
		return target{}, fault.Setupf("the Delta table at %s has been given %s, which cgmjob cannot honour when it writes: choose another --output", folder.Location, obstacle)
	}
	t := target{version: l.version, about: about}
	err = l.live(ctx, func(_ store.Location, add *fileAction) error {
		t.live = append(t.live, &fileAction{Path: add.Path, Size: add.Size, DeletionVector: add.DeletionVector})
		return nil
	})
	return t, err
}

func obstacleIn(rules *protocol, about *metadata) string {
	for _, feature := range rules.WriterFeatures {
		if !slices.Contains(writerFeatures, feature) {
			return "the feature " + feature
		}
	}
	for _, key := range slices.Sorted(maps.Keys(about.Configuration)) {
		value := strings.ToLower(about.Configuration[key])
		if key == "delta.appendOnly" && value == "true" || key == "delta.columnMapping.mode" && value != "none" || strings.HasPrefix(key, "delta.constraints.") {
			return "the property " + key
		}
	}
	for _, key := range []string{"delta.invariants", "delta.generationExpression", "delta.identity."} {
		if strings.Contains(about.SchemaString, `"`+key) {
			return "a column with " + key
		}
	}
	if rules.MinWriterVersion > 7 || len(about.PartitionColumns) > 0 {
		return "partition columns or a newer protocol"
	}
	return ""
}

// CheckWritable refuses a folder that holds a table which Commit could not replace.
func CheckWritable(ctx context.Context, folder store.Folder) error {
	_, err := openTarget(ctx, folder)
	return err
}

// Commit makes a table hold the content and nothing else, unless it holds it already. So any number
// of callers, at once or after a crash, make one commit between them.
//
// It calls guard between reading the log and adding to it. Since a version is written only if it is
// absent, a commit then follows nothing that happened after guard agreed.
func Commit(ctx context.Context, folder store.Folder, content Content, guard func(context.Context) error) error {
	for {
		t, err := openTarget(ctx, folder)
		if err != nil || slices.ContainsFunc(t.live, func(f *fileAction) bool { return f.Path == content.Files[0].uri() }) {
			return err
		}
		lines, err := t.replacement(content)
		if err != nil {
			return err
		}
		if err := guard(ctx); err != nil {
			return err
		}
		name := LogFolder + "/" + commitName(t.version+1)
		if err := folder.Claim(ctx, name, lines); errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return err
		}
		// The version was free, too, if the whole table was removed while this caller stalled.
		if _, err = folder.Stat(ctx, content.Files[0].Name); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return cmp.Or(folder.Delete(ctx, name), folder.DeleteIfEmpty(ctx, LogFolder), guard(ctx), err)
	}
}

func (t target) replacement(content Content) ([]byte, error) {
	now := time.Now().UnixMilli()
	columns, err := json.Marshal(struct {
		Type   string   `json:"type"`
		Fields []Column `json:"fields"`
	}{"struct", content.Columns})
	if err != nil {
		return nil, err
	}
	actions := []any{map[string]any{"commitInfo": map[string]any{
		"timestamp": now, "operation": "WRITE", "operationParameters": map[string]string{"mode": "Overwrite", "partitionBy": "[]"},
		"isBlindAppend": false, "engineInfo": engine, "txnId": newUUID(),
	}}}
	about := metadata{ID: newUUID(), Configuration: map[string]string{ownerKey: layoutVersion}, CreatedTime: now}
	if t.about == nil {
		actions = append(actions, action{Protocol: &protocol{MinReaderVersion: 1, MinWriterVersion: 2}})
	} else {
		about = *t.about
	}
	if !sameColumns(about.SchemaString, content.Columns) {
		about.Format.Provider, about.SchemaString, about.PartitionColumns = "parquet", string(columns), []string{}
		actions = append(actions, action{Metadata: &about})
	}
	for _, f := range t.live {
		f.PartitionValues, f.DeletionTimestamp, f.DataChange = map[string]string{}, now, true
		actions = append(actions, action{Remove: f})
	}
	for _, f := range content.Files {
		actions = append(actions, action{Add: &fileAction{
			Path: f.uri(), PartitionValues: map[string]string{}, Size: f.Bytes, ModificationTime: now, DataChange: true, Stats: countStats(f.Rows),
		}})
	}
	var lines bytes.Buffer
	for _, a := range actions {
		if err := json.NewEncoder(&lines).Encode(a); err != nil {
			return nil, err
		}
	}
	return lines.Bytes(), nil
}

// sameColumns ignores comments, which a user may have added and which then stay.
func sameColumns(schemaString string, columns []Column) bool {
	var stored struct{ Fields []Column }
	return json.Unmarshal([]byte(schemaString), &stored) == nil && slices.Equal(stored.Fields, columns)
}

func newUUID() string {
	id := make([]byte, 16)
	_, _ = rand.Read(id) // It never fails.
	id[6], id[8] = id[6]&0x0f|0x40, id[8]&0x3f|0x80
	return snapshot.UUID(id)
}
