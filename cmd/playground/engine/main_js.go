// Engine is the playground's WebAssembly program. It passes requests from web/src/worker.ts to a
// workbench, and its replies back, both as JSON.
package main

import (
	"encoding/json"
	"syscall/js"

	"github.com/gochr/gochr/cmd/playground/internal/workbench"
)

func main() {
	// The page sends a request only when the one before is done.
	requests := make(chan string, 1)
	js.Global().Set("gochrRequest", js.FuncOf(func(_ js.Value, args []js.Value) any {
		requests <- args[0].String()
		return nil
	}))
	var bench workbench.Workbench
	for text := range requests {
		var request workbench.Request
		if err := json.Unmarshal([]byte(text), &request); err != nil {
			send(workbench.Reply{Done: true, Error: &workbench.Problem{Message: err.Error()}})
			continue
		}
		bench.Do(request, send)
	}
}

func send(reply workbench.Reply) {
	text, err := json.Marshal(reply)
	if err != nil {
		panic(err) // The page reports it, and starts another engine.
	}
	js.Global().Call("postMessage", string(text))
}
