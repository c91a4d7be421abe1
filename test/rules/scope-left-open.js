export const valid = [
  {
    name: 'a scope that is popped before its answer is awaited',
    code: `
      device.pushErrorScope('validation');
      const answer = device.popErrorScope();
      await kit.nextTask();
      await answer;`,
  },
  {
    name: 'a scope that is held across an await within one task',
    code: `
      device.pushErrorScope('validation');
      await null;
      await device.popErrorScope();`,
  },
];

export const invalid = [
  {
    name: 'a scope that is never popped',
    code: `
      device.pushErrorScope('validation'); // push`,
    advice: [{ at: 'push', message: /has not been popped/ }],
  },
  {
    name: "a scope held across tasks, with the other code's error that it swallowed and not its own",
    code: `
      async function load() {
        device.pushErrorScope('validation'); // push
        refused(() => device.createSampler({ lodMinClamp: -1 }));
        await kit.roundTrip(device);
        await kit.roundTrip(device);
        await device.popErrorScope();
      }
      const loading = load();
      refused(() => device.createBuffer({ size: 4, usage: 0 })); // other
      await loading;`,
    advice: [{ at: 'push', message: /across an await/, related: [['swallowed the error of', 'other']] }],
  },
];
