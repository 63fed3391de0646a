package iceberg

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// table is a table whose metadata has been read.
type table struct {
	paths
	stores   *store.Stores
	metadata *metadata
	columns  *dataType
	names    storedNames
	leaves   map[int32]leaf
	shared   *schema.Table
}

// Open returns a snapshot of the table at root, whose metadata folder holds the given entries.
func Open(ctx context.Context, stores *store.Stores, root store.Location, entries []store.Entry, options snapshot.Options) (*snapshot.Snapshot, error) {
	m, guess, err := newest(ctx, stores, root.Join(Folder), entries)
	if err != nil {
		return nil, err
	}
	s, err := open(ctx, stores, root, m, options)
	if err == nil && guess != "" && options.Version == "" {
		s.Warnings = append(s.Warnings, fmt.Sprintf("only its catalog knows the current version of the Iceberg table at %s, so its newest metadata, %s, "+
			"was taken: to be sure, name the catalog's .metadata.json file in place of the folder or, for --input, pass --table-version", root, guess))
	}
	return s, err
}

// OpenFile is Open for one metadata file, which lies in a folder of the table.
func OpenFile(ctx context.Context, stores *store.Stores, file store.Location, options snapshot.Options) (*snapshot.Snapshot, error) {
	m, err := readMetadata(ctx, stores, file)
	if err != nil {
		return nil, err
	}
	root, err := snapshot.Path{Name: "../.."}.From(file)
	if err != nil {
		return nil, err
	}
	return open(ctx, stores, root, m, options)
}

func open(ctx context.Context, stores *store.Stores, root store.Location, m *metadata, options snapshot.Options) (*snapshot.Snapshot, error) {
	chosen, columns, err := m.choose(root, options)
	if err != nil {
		return nil, err
	}
	t := &table{
		paths: newPaths(root, m.Location, chosen.ManifestList), stores: stores, metadata: m,
		columns: columns, leaves: leavesOf(columns.Fields, "", map[int32]leaf{}),
	}
	if t.names, err = m.storedNames(); err != nil {
		return nil, fault.Inputf("the Iceberg table at %s: %w", root, err)
	}
	t.shared = &schema.Table{Columns: t.names.column(field{Type: *columns}).Children, ByID: true}
	for _, home := range t.homes {
		t.shared.Homes = append(t.shared.Homes, home.Name)
	}
	manifests, err := t.manifests(ctx, chosen)
	if err != nil {
		return nil, err
	}
	s := &snapshot.Snapshot{Root: root, Version: strconv.FormatInt(chosen.ID, 10), Schema: strconv.Itoa(columns.SchemaID), Table: t.shared, Mapped: true}
	s.Files, err = t.readFiles(ctx, manifests, options.Bounded)
	return s, err
}

func (t *table) readFiles(ctx context.Context, manifests []manifest, wanted func(string) bool) ([]snapshot.File, error) {
	ofData := func(m manifest) bool { return orZero(m.Content) == holdsData }
	deletes, err := t.readDeletes(ctx, slices.DeleteFunc(slices.Clone(manifests), ofData))
	if err != nil {
		return nil, err
	}
	bounded := slices.DeleteFunc(slices.Sorted(maps.Keys(t.leaves)), func(id int32) bool { return wanted == nil || !wanted(t.leaves[id].name) })
	files, shared := make([][]snapshot.File, len(manifests)), snapshot.Constants{}
	var sharing sync.Mutex
	err = store.Each(ctx, len(manifests), func(ctx context.Context, i int) error {
		if !ofData(manifests[i]) {
			return nil
		}
		return t.readManifest(ctx, manifests[i], func(l listed) error {
			constants, err := l.partition.constants(t.leaves)
			sharing.Lock()
			defer sharing.Unlock()
			part := &schema.Part{Table: t.shared, Rows: l.File.Rows, Constants: shared.Share(constants)}
			if part.Rows <= 0 { // Nothing would ever open the file to check a count of 0.
				part.Rows = schema.UnknownRows
			}
			name := t.name(l.File.Path)
			if part.Deletes = deletes.concerning(l, name); part.Deletes != nil {
				part.Name = name
			}
			for _, id := range bounded {
				part.Bounds = append(part.Bounds, t.leaves[id].bounds(id, l))
			}
			files[i] = append(files[i], snapshot.File{Location: l.at, Part: part})
			return err
		})
	})
	return slices.Concat(files...), err
}
