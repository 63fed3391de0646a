package delta

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// readCheckpoint calls use on the checkpoint's protocol and metadata if heads is set, and else on
// its adds, those of its sidecars included. Its removes concern only what it has left out already.
func (l *log) readCheckpoint(ctx context.Context, heads bool, use func(*action) error) error {
	var sidecars []store.Location
	gather := func(a *action) error {
		if a.Sidecar == nil || heads {
			return use(a)
		}
		at, err := locate(l.path("_sidecars"), a.Sidecar.Path)
		sidecars = append(sidecars, at)
		return err
	}
	for _, name := range l.checkpoint {
		var err error
		if strings.HasSuffix(name, ".json") {
			err = l.readJSON(ctx, commit{Entry: store.Entry{Name: name}}, heads, gather)
		} else {
			err = l.readParquet(ctx, l.path(name), heads, gather)
		}
		if err != nil {
			return err
		}
	}
	for _, at := range sidecars {
		if err := l.readParquet(ctx, at, false, use); err != nil {
			return err
		}
	}
	return nil
}

func (l *log) readParquet(ctx context.Context, at store.Location, heads bool, use func(*action) error) error {
	return snapshot.Decode(ctx, l.stores, at, func(source *snapshot.Source) error {
		r, err := openRows(source)
		if err != nil {
			return err
		}
		defer r.close()
		if !slices.ContainsFunc([]string{"add", "remove", "protocol", "metaData", "sidecar"}, r.has) {
			return errors.New("it has none of a checkpoint's columns")
		}
		columns := fileActions
		if heads {
			columns = headActions
		}
		read := columns(r)
		return r.each(func() error {
			if a := read(); a != (action{}) {
				return use(&a)
			}
			return nil
		})
	})
}

// headActions returns a function that reads the current row.
func headActions(r *rows) func() action {
	reader, writer := r.leaf("protocol", "minReaderVersion"), r.leaf("protocol", "minWriterVersion")
	readerFeatures, writerFeatures := r.leaf("protocol", "readerFeatures"), r.leaf("protocol", "writerFeatures")
	id, provider, columns := r.leaf("metaData", "id"), r.leaf("metaData", "format", "provider"), r.leaf("metaData", "schemaString")
	partitions, configuration, created := r.leaf("metaData", "partitionColumns"), r.pairs("metaData", "configuration"), r.leaf("metaData", "createdTime")
	return func() (a action) {
		if reader.present() {
			a.Protocol = &protocol{reader.int(), writer.int(), readerFeatures.list(), writerFeatures.list()}
		}
		if columns.present() {
			a.Metadata = &metadata{id.text(), fileFormat{Provider: provider.text()}, columns.text(), partitions.list(), configuration(), created.int()}
		}
		return a
	}
}

func fileActions(r *rows) func() action {
	path, size, stats, partitions := r.leaf("add", "path"), r.leaf("add", "size"), r.leaf("add", "stats"), r.pairs("add", "partitionValues")
	ofVector := func(name string) *leaf { return r.leaf("add", "deletionVector", name) }
	storage, where, offset := ofVector("storageType"), ofVector("pathOrInlineDv"), ofVector("offset")
	vectorSize, cardinality := ofVector("sizeInBytes"), ofVector("cardinality")
	sidecar, parsed := r.leaf("sidecar", "path"), parsedStats(r)
	return func() (a action) {
		if sidecar.present() {
			a.Sidecar = &fileAction{Path: sidecar.text()}
		}
		if !path.present() {
			return a
		}
		a.Add = &fileAction{Path: path.text(), Size: size.int(), Stats: stats.text(), PartitionValues: partitions()}
		if a.Add.Stats == "" {
			a.Add.Stats = parsed()
		}
		if storage.text() != "" {
			a.Add.DeletionVector = &vector{StorageType: storage.text(), PathOrInlineDv: where.text(), SizeInBytes: vectorSize.int(), Cardinality: cardinality.int()}
			if offset.present() {
				a.Add.DeletionVector.Offset = new(offset.int())
			}
		}
		return a
	}
}

// parsedStats serves checkpoints that keep statistics as columns alone. Counting the rows spares
// planning a request for each file; the files' own footers still have the bounds.
func parsedStats(r *rows) func() string {
	count := r.leaf("add", "stats_parsed", "numRecords")
	return func() string {
		if !count.present() {
			return ""
		}
		return countStats(count.int())
	}
}
