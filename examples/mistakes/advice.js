async function scopeLeftOpen({ device }) {
  async function loadLevel() {
    device.pushErrorScope('validation');
    await new Promise((resolve) => setTimeout(resolve));
    await device.popErrorScope();
  }
  const loading = loadLevel();
  // This has nothing to do with the level, but its scope swallows the error.
  device.createQuerySet({ label: 'occlusion', type: 'occlusion', count: 5000 });
  await loading;
}

async function scopeMissesFinish({ device }) {
  const buffer = device.createBuffer({ label: 'counters', size: 16, usage: GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder({ label: 'reset counters' });
  device.pushErrorScope('validation');
  encoder.clearBuffer(buffer);
  const verdict = device.popErrorScope();
  device.queue.submit([encoder.finish()]);
  await verdict;
}

async function scopeFilterMismatch({ device }) {
  device.pushErrorScope('out-of-memory');
  const usage = GPUTextureUsage.TEXTURE_BINDING;
  device.createTexture({ label: 'sky', size: [64, 64], mipLevelCount: 12, format: 'rgba8unorm', usage });
  await device.popErrorScope();
}

function unknownMember({ device }) {
  device.createSampler({ label: 'floor', magFilter: 'linear', mipMapFilter: 'linear' });
}

function notRequested({ device }) {
  const size = device.limits.maxBufferSize + 4;
  device.createBuffer({ label: 'point cloud', size, usage: GPUBufferUsage.VERTEX });
}

export const title = 'Advice';
export const mistakes = [
  { id: 'scope-left-open', label: 'Scope held across await', run: scopeLeftOpen },
  { id: 'scope-misses-finish', label: 'Scope misses finish()', run: scopeMissesFinish },
  { id: 'scope-filter-mismatch', label: 'Scope with the wrong filter', run: scopeFilterMismatch },
  { id: 'unknown-member', label: 'Misspelt member', run: unknownMember },
  { id: 'not-requested', label: 'Limit not requested', run: notRequested },
];
