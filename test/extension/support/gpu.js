// A classic script for pages and workers. Tests know FAILS_AT by its line.
self.ready = navigator.gpu
  .requestAdapter()
  .then((adapter) => adapter.requestDevice())
  .then((device) => (self.device = device));

// Another number each time, since Firefox reports an uncaptured error only once for each message.
self.levels = 1;

self.fail = async function fail(label, times = 1) {
  const device = await self.ready;
  for (let i = 0; i < times; i++) {
    device.createTexture({ label, size: [1], format: 'r8unorm', usage: 4, mipLevelCount: ++self.levels }); // FAILS_AT
  }
  // Chromium sends a worker's calls on only when something waits for them.
  await device.queue.onSubmittedWorkDone();
};
