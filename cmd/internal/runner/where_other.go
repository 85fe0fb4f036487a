//go:build !linux

package runner

import (
	"errors"

	"mpidl/cmd/internal/console"
)

func askWhere([]string, *console.Console) error { return errors.New("the watch needs Linux") }
