"""Whatever the window waits for, as coroutines: files, answers, roads and the search."""
