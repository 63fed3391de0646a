package wire

import (
	"errors"

	"go.temporal.io/sdk/temporal"

	"github.com/cgmjob/cgmjob/internal/fault"
)

const (
	lostType     = "LostWork"
	replacedType = "Replaced" // Another run has taken the lease.
)

// badInput is a detail, not a type of its own, since callers and older workers know the type "BadInput".
type badInput struct {
	InData bool `json:"in_data"`
}

// EncodeFailure makes an error fit to return from an activity or a workflow. Only a transient one is retried.
func EncodeFailure(err error) error {
	var lost *fault.Lost
	switch kind := fault.KindOf(err); {
	case errors.Is(err, fault.ErrBusy):
		return temporal.NewNonRetryableApplicationError(err.Error(), replacedType, nil)
	case errors.As(err, &lost):
		return temporal.NewNonRetryableApplicationError(err.Error(), lostType, nil, lost)
	case kind == fault.BadInput:
		return temporal.NewNonRetryableApplicationError(err.Error(), string(kind), nil, badInput{fault.InData(err)})
	case kind != fault.Transient:
		return temporal.NewNonRetryableApplicationError(err.Error(), string(kind), nil)
	}
	return err
}

// DecodeFailure is the reverse of EncodeFailure. It drops the wrapping that Temporal adds at each level.
func DecodeFailure(err error) error {
	var cause *temporal.ApplicationError
	if !errors.As(err, &cause) {
		return err
	}
	var lost fault.Lost
	var bad badInput
	switch kind := fault.Kind(cause.Type()); {
	case kind == replacedType:
		return fault.Mark(fault.Permanent, fault.ErrBusy)
	case kind == lostType && cause.Details(&lost) == nil:
		return fault.Mark(fault.Permanent, &lost)
	case kind == fault.BadInput && cause.Details(&bad) == nil && bad.InData:
		return fault.Inputf("%s", cause.Message())
	case kind == fault.BadInput:
		return fault.Setupf("%s", cause.Message())
	default:
		// A transient error that gets this far has used up its retries.
		return fault.Permanentf("%s", cause.Message())
	}
}
