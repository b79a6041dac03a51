"""Whatever the window waits for, as coroutines: files, dialogs, the compiler and the search."""
