package crew

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// Errands are what a step leaves running, such as making a file durable. They need no core, so the
// task waits for them only once it has given up its slot.
type Errands struct {
	pool  Pool
	group errgroup.Group
}

type errandsKey struct{}

// WithErrands returns a context for one task, and its errands.
func (c *Crew) WithErrands(ctx context.Context) (context.Context, *Errands) {
	e := &Errands{pool: c.errands}
	return context.WithValue(ctx, errandsKey{}, e), e
}

// Wait waits for all the errands, and returns the first failure.
func (e *Errands) Wait() error { return e.group.Wait() }

// Leave starts an errand of the context's task, and the task fails if that does. It waits while the crew
// has an errand for each slot, which bounds what they hold. If it returns an error, the errand never runs.
func Leave(ctx context.Context, errand func() error) error {
	e := ctx.Value(errandsKey{}).(*Errands)
	if err := e.pool.Take(ctx, 1); err != nil {
		return err
	}
	e.group.Go(func() error {
		defer e.pool.Give(1)
		return errand()
	})
	return nil
}
