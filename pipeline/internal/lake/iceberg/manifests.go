package iceberg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/twmb/avro"
	"github.com/twmb/avro/ocf"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// What a manifest or one of its files holds.
const (
	holdsData = iota
	holdsPositions
	holdsKeys
)

// The status of a manifest's entry.
const (
	statusExisting = iota
	statusAdded
	statusDeleted
)

// manifest is a row of a manifest list. Early writers gave the counts longer names.
type manifest struct {
	Path        string  `avro:"manifest_path"`
	SpecID      *int32  `avro:"partition_spec_id"`
	Content     *int32  `avro:"content"`
	Sequence    *int64  `avro:"sequence_number"`
	Added       *int64  `avro:"added_files_count"`
	Existing    *int64  `avro:"existing_files_count"`
	AddedOld    *int64  `avro:"added_data_files_count"`
	ExistingOld *int64  `avro:"existing_data_files_count"`
	Key         *[]byte `avro:"key_metadata"`
}

type entry struct {
	Status   int32  `avro:"status"`
	Sequence *int64 `avro:"sequence_number"`
	File     struct {
		Content     *int32         `avro:"content"`
		Path        string         `avro:"file_path"`
		Format      string         `avro:"file_format"`
		Partition   map[string]any `avro:"partition"`
		Rows        int64          `avro:"record_count"`
		Nulls       *[]count       `avro:"null_value_counts"`
		NaNs        *[]count       `avro:"nan_value_counts"`
		Lower       *[]bound       `avro:"lower_bounds"`
		Upper       *[]bound       `avro:"upper_bounds"`
		Key         *[]byte        `avro:"key_metadata"`
		EqualityIDs *[]int32       `avro:"equality_ids"`
		Referenced  *string        `avro:"referenced_data_file"`
		Offset      *int64         `avro:"content_offset"`
		Size        *int64         `avro:"content_size_in_bytes"`
	} `avro:"data_file"`
}

// statistic is a figure for the field whose id is Key.
type statistic[T any] struct {
	Key   int32 `avro:"key"`
	Value T     `avro:"value"`
}

type (
	count = statistic[int64]
	bound = statistic[[]byte]
)

func lookUp[T any](statistics *[]statistic[T], id int32) (value T, found bool) {
	for _, s := range orZero(statistics) {
		if s.Key == id {
			return s.Value, true
		}
	}
	return value, false
}

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}

// readAvro calls start with a file's reader, and then what that returns with each of its rows.
func readAvro[T any](ctx context.Context, stores *store.Stores, at store.Location, start func(*ocf.Reader) (func(*T) error, error)) error {
	return snapshot.Stream(ctx, stores, at, func(in io.Reader) error {
		r, err := ocf.NewReader(in, ocf.WithDecodeOpts(avro.SkipUnknown()), ocf.WithSchemaOpts(avro.WithLaxNames(nil)))
		if err != nil {
			return err
		}
		defer func() { _ = r.Close() }()
		use, err := start(r)
		for err == nil {
			var row T
			if err = r.Decode(&row); errors.Is(err, io.EOF) {
				return nil
			} else if err == nil {
				err = use(&row)
			}
		}
		return err
	})
}

func (t *table) manifests(ctx context.Context, v version) (list []manifest, err error) {
	if v.KeyID != "" {
		return nil, unsupported(t.root, "encryption")
	}
	for _, path := range v.Manifests {
		list = append(list, manifest{Path: path})
	}
	if v.ManifestList == "" && (v.Manifests != nil || v.ID == noSnapshot) {
		return list, nil
	} else if v.ManifestList == "" {
		return nil, fault.Inputf("snapshot %d of the Iceberg table at %s names no manifests", v.ID, t.root)
	}
	at, err := t.locate(v.ManifestList)
	if err != nil {
		return nil, err
	}
	list = nil
	err = readAvro(ctx, t.stores, at, func(*ocf.Reader) (func(*manifest) error, error) {
		return func(m *manifest) error {
			if list = append(list, *m); m.Path == "" {
				return errors.New("it is not a manifest list")
			}
			return nil
		}, nil
	})
	if files, _ := strconv.Atoi(v.Summary.DataFiles); err == nil && files > 0 && len(list) == 0 {
		err = fault.Inputf("%s is damaged: it is empty, though its snapshot has %d data files", at, files)
	}
	return list, err
}

// listed is a live entry of a manifest, with what it inherits.
type listed struct {
	*entry
	at        store.Location
	sequence  int64
	partition partition
}

// readManifest calls use on the live entries. Avro has no end mark, so it checks their number.
func (t *table) readManifest(ctx context.Context, m manifest, use func(listed) error) error {
	at, err := t.locate(m.Path)
	if err != nil {
		return err
	} else if len(orZero(m.Key)) > 0 {
		return unsupported(at, "encryption")
	}
	var live int64
	err = readAvro(ctx, t.stores, at, func(r *ocf.Reader) (func(*entry) error, error) {
		layout, err := t.partitionLayout(m, r)
		return func(e *entry) error {
			if e.Status == statusDeleted {
				return nil
			}
			live++
			l, err := t.inherit(m, e)
			if err != nil {
				return err
			}
			l.partition = layout.read(e.File.Partition)
			return use(l)
		}, err
	})
	declared := max(orZero(m.Added)+orZero(m.Existing), orZero(m.AddedOld)+orZero(m.ExistingOld))
	if err == nil && live < declared {
		return fault.Inputf("%s is damaged: it lists %d live files, and its manifest list says %d", at, live, declared)
	}
	return err
}

func (t *table) inherit(m manifest, e *entry) (l listed, err error) {
	l = listed{entry: e, sequence: orZero(m.Sequence)}
	if l.at, err = t.locate(e.File.Path); err != nil {
		return l, err
	}
	content, format := orZero(e.File.Content), strings.ToUpper(e.File.Format)
	switch {
	case e.File.Path == "" || e.Status != statusExisting && e.Status != statusAdded:
		return l, fmt.Errorf("an entry has the status %d and the path %q", e.Status, e.File.Path)
	case content < holdsData || content > holdsKeys || (content == holdsData) != (orZero(m.Content) == holdsData):
		return l, unsupported(l.at, fmt.Sprint("a file with the content type ", content))
	case format != "PARQUET" && (format != "PUFFIN" || content != holdsPositions):
		return l, unsupported(l.at, "the file format "+format)
	case len(orZero(e.File.Key)) > 0:
		return l, unsupported(l.at, "encryption")
	case e.Sequence != nil:
		l.sequence = *e.Sequence
	case e.Status == statusExisting && l.sequence > 0:
		return l, fmt.Errorf("the entry of %s has no sequence number", e.File.Path)
	}
	return l, nil
}
