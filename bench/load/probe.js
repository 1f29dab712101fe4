// Preloaded into a server started with --expose-gc. On each message, answers with its live heap in bytes.
process.on('message', () => {
  globalThis.gc?.();
  setTimeout(() => {
    globalThis.gc?.();
    process.send?.(process.memoryUsage().heapUsed);
  }, 100);
});
process.channel?.unref();
