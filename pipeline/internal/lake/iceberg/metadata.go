// Package iceberg reads the metadata of an Iceberg table, in format versions 1 to 3. It follows
// format/spec.md of github.com/apache/iceberg.
package iceberg

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// Folder is where a table keeps its metadata.
const Folder = "metadata"

// ErrForeign is a file that only has the name of a table's metadata.
var ErrForeign = errors.New("not the metadata of an Iceberg table")

// IsMetadata reports whether a file's name is that of a table's metadata.
func IsMetadata(name string) bool {
	return strings.HasSuffix(strings.TrimSuffix(name, ".gz"), ".metadata.json")
}

type metadata struct {
	FormatVersion     int               `json:"format-version"`
	ViewID            string            `json:"view-uuid"`
	Location          string            `json:"location"`
	LastUpdated       int64             `json:"last-updated-ms"`
	Schema            *dataType         `json:"schema"`
	Schemas           []dataType        `json:"schemas"`
	CurrentSchemaID   int               `json:"current-schema-id"`
	PartitionSpec     []partitionField  `json:"partition-spec"`
	PartitionSpecs    []partitionSpec   `json:"partition-specs"`
	Properties        map[string]string `json:"properties"`
	CurrentSnapshotID *int64            `json:"current-snapshot-id"`
	Snapshots         []version         `json:"snapshots"`
	Refs              map[string]struct {
		SnapshotID *int64 `json:"snapshot-id"`
	} `json:"refs"`
}

// version is a snapshot, as the metadata lists it.
type version struct {
	ID           int64    `json:"snapshot-id"`
	SchemaID     *int     `json:"schema-id"`
	ManifestList string   `json:"manifest-list"`
	Manifests    []string `json:"manifests"`
	KeyID        string   `json:"key-id"`
	Summary      struct {
		DataFiles string `json:"total-data-files"`
	} `json:"summary"`
}

func readMetadata(ctx context.Context, stores *store.Stores, at store.Location) (*metadata, error) {
	m := new(metadata)
	err := snapshot.Stream(ctx, stores, at, func(r io.Reader) (err error) {
		buffered := bufio.NewReader(r)
		r = buffered
		if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
			if r, err = gzip.NewReader(buffered); err != nil {
				return err
			}
		}
		// A newer format may change any field's type, and is better refused by its number.
		if err = json.NewDecoder(r).Decode(m); m.FormatVersion > 3 {
			return unsupported(at, fmt.Sprint("format version ", m.FormatVersion))
		}
		return err
	})
	if m.Schemas == nil && m.Schema != nil {
		m.Schemas, m.CurrentSchemaID = []dataType{*m.Schema}, m.Schema.SchemaID
	}
	if m.PartitionSpecs == nil {
		m.PartitionSpecs = []partitionSpec{{Fields: m.PartitionSpec}}
	}
	if err == nil && (m.FormatVersion < 1 || m.Schemas == nil) {
		err = fault.Inputf("%s is %w: it lacks a format version or a schema", at, ErrForeign)
	} else if err == nil && m.ViewID != "" {
		err = fault.Inputf("%s describes an Iceberg view, which has a query and no rows: name a table", at)
	}
	return m, err
}

func unsupported(at store.Location, what string) error {
	return fault.Inputf("%s: the Iceberg table uses %s, which cgmjob does not understand: export its rows with an engine that does", at, what)
}

// noSnapshot is the id of a table to which nothing was written yet.
const noSnapshot = -1

// choose returns the wanted snapshot, and the schema to read it with: the current one for the
// current snapshot, unless that was asked for by its id.
func (m *metadata) choose(root store.Location, options snapshot.Options) (version, *dataType, error) {
	wanted := options.Version
	for _, id := range []*int64{m.CurrentSnapshotID, m.Refs["main"].SnapshotID} {
		if wanted == "" && id != nil && *id != noSnapshot {
			wanted = strconv.FormatInt(*id, 10)
		}
	}
	wanted = cmp.Or(wanted, strconv.Itoa(noSnapshot))
	chosen := version{ID: noSnapshot}
	if i := slices.IndexFunc(m.Snapshots, func(v version) bool { return strconv.FormatInt(v.ID, 10) == wanted }); i >= 0 {
		chosen = m.Snapshots[i]
	} else if wanted != strconv.Itoa(noSnapshot) || options.Version != "" && options.Schema == "" {
		return chosen, nil, fault.Inputf("the Iceberg table at %s has no snapshot %s, or it has expired; --table-version takes an id, and the newest are %s", root, wanted, m.recentIDs())
	}
	schemaID := options.Schema
	if schemaID == "" && options.Version != "" && chosen.SchemaID != nil {
		schemaID = strconv.Itoa(*chosen.SchemaID)
	} else if schemaID == "" {
		schemaID = strconv.Itoa(m.CurrentSchemaID)
	}
	i := slices.IndexFunc(m.Schemas, func(s dataType) bool { return strconv.Itoa(s.SchemaID) == schemaID })
	if i < 0 {
		return chosen, nil, fault.Inputf("the Iceberg table at %s has no schema %s", root, schemaID)
	}
	return chosen, &m.Schemas[i], nil
}

func (m *metadata) recentIDs() string {
	const shown = 5
	var ids []string
	for _, v := range m.Snapshots[max(len(m.Snapshots)-shown, 0):] {
		ids = append(ids, strconv.FormatInt(v.ID, 10))
	}
	return "[" + strings.Join(ids, ", ") + "]"
}
