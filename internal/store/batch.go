package store

import (
	"context"
	"slices"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/cgmjob/cgmjob/internal/fault"
)

const (
	// batchKeys is the most that S3 deletes in one request.
	batchKeys = 1000
	// singleDeletes is how many are in flight in a process, where there are no batches.
	singleDeletes = 128
	// wholePut is the most that Put sends in one request.
	wholePut = 64 << 20
)

var deleting = semaphore.NewWeighted(singleDeletes)

// DeletesSingly reports whether a store is known to take a request for each object that it deletes.
func (f Folder) DeletesSingly() bool { return f.Location.Scheme == "gs" }

// DeleteMany is Delete for objects that may go in any order, in as few requests as the store allows.
func (f Folder) DeleteMany(ctx context.Context, names []string) error {
	b, ok := f.backend.(*bucket)
	if !ok || len(names) == 0 {
		return f.Delete(ctx, names...)
	}
	keys := make([]string, len(names))
	for i, name := range names {
		var err error
		if keys[i], err = f.path(name); err != nil {
			return err
		}
	}
	return f.use(ctx, "", func(ctx context.Context, _ string) error { return b.deleteMany(ctx, keys) })
}

func (b *bucket) deleteMany(ctx context.Context, keys []string) error {
	if a, ok := b.service.(*amazon); ok && len(keys) > 1 && !a.noBatches.Load() {
		batches := slices.Collect(slices.Chunk(keys, batchKeys))
		err := Each(ctx, len(batches), func(ctx context.Context, i int) (err error) {
			if err = checkFence(ctx); err == nil {
				batches[i], err = a.removeBatch(ctx, batches[i])
			}
			return err
		})
		if err != nil {
			return err
		}
		keys = slices.Concat(batches...)
	}
	group, running := errgroup.WithContext(ctx)
	for _, key := range keys {
		if deleting.Acquire(running, 1) != nil {
			break
		}
		group.Go(func() error {
			defer deleting.Release(1)
			if err := checkFence(running); err != nil {
				return err
			}
			return b.Delete(running, key)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// removeBatch returns the keys that are left. A request of their own then deletes each, or says why not.
func (a *amazon) removeBatch(ctx context.Context, keys []string) (left []string, _ error) {
	objects := make([]types.ObjectIdentifier, len(keys))
	for i := range keys {
		objects[i].Key = &keys[i]
	}
	var reply *s3.DeleteObjectsOutput
	var refused bool
	err := a.do(ctx, keys[0], func(ctx context.Context) (err error) {
		reply, err = a.client().DeleteObjects(ctx, &s3.DeleteObjectsInput{Bucket: a.name, Delete: &types.Delete{Objects: objects}})
		refused = httpStatus(err) != 0
		return err
	})
	if refused && fault.KindOf(err) == fault.Permanent {
		a.noBatches.Store(true) // Some look-alikes have no batches, or want another checksum on them.
		return keys, nil
	} else if err != nil {
		return nil, err
	}
	// The reply is a success even if every key failed, so only those that it confirms are gone.
	gone := map[string]bool{}
	for _, object := range reply.Deleted {
		if object.Key != nil {
			gone[*object.Key] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return gone[key] }), nil
}
