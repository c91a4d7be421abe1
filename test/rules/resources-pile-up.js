const loop = (body, frames = 70) => `
  const [all, other] = [[], kit.buffer(device, 'COPY_DST')];
  const make = (size = 16) => device.createBuffer({ size, usage: GPUBufferUsage.COPY_SRC }); // create
  const use = (...buffers) => kit.submit(device, (encoder) => buffers.forEach((each) => encoder.copyBufferToBuffer(each, 0, other, 0, 4)));
  for (let frame = 0; frame < ${frames}; frame++) {
    ${body}
    await kit.endFrame();
  }`;

export const valid = [
  {
    name: 'buffers that are destroyed in their frame',
    code: loop('const buffer = make(); use(buffer); buffer.destroy();'),
  },
  {
    name: 'buffers that are destroyed 30 frames later',
    code: loop('all.push(make()); use(all.at(-1)); if (all.length > 30) all.shift().destroy();', 100),
  },
  {
    name: 'buffers that are all destroyed at the end',
    code: `${loop('all.push(make()); use(all.at(-1));')} for (const buffer of all) buffer.destroy();`,
  },
  { name: 'a scene that grows', code: loop('all.push(make()); use(all[0], all.at(-1));') },
  { name: 'buffers that are loaded for later', code: loop('all.push(make()); use();') },
  { name: 'many buffers in a few frames', code: loop('use(...Array.from({ length: 40 }, () => make()));', 5) },
];

export const invalid = [
  {
    name: 'a large buffer in each frame',
    code: loop('use(make(65_536));'),
    advice: [
      {
        at: 'create',
        message:
          /^In \d+ frames this line has made \d+ buffers that were never destroyed: 3.\d MiB in all, \d+.* KiB a frame, or .* a second/,
      },
    ],
  },
  {
    name: 'small buffers, of which one in two is destroyed',
    code: loop('const pair = [0, 1].map(() => make()); use(...pair); pair[0].destroy();'),
    advice: [{ at: 'create', message: /never destroyed: \d+ B in all/, severity: 'info' }],
  },
];
