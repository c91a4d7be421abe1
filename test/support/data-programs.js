/** Programs for the rules about data. Each writes a buffer `data`, which a kernel reads as `u`. */

/**
 * `type` is that of `u`, and `members` are those of the struct `S`. `read` is an expression that gives a float, in which
 * `i` is the invocation's index. `write` is an expression for the data, or statements that end with a semicolon.
 */
export function dataProgram({
  members,
  type = 'S',
  declare = '',
  read,
  size,
  write,
  space = 'uniform',
  invocations = 1,
}) {
  const statements =
    write.trimEnd().endsWith(';') || write.includes('//')
      ? write
      : `device.queue.writeBuffer(data, 0, ${write}); // write`;
  return `
    const floats = (...values) => new Float32Array(values.flat());
    const data = kit.buffer(device, '${space.toUpperCase()} COPY_DST', ${size});
    ${statements}
    kit.dispatch(device, \`${declare} ${members ? `struct S { ${members} }` : ''}
      @group(0) @binding(0) var<${space}> u: ${type};
      @group(0) @binding(1) var<storage, read_write> out: f32;
      @compute @workgroup_size(${invocations}) fn main(@builtin(local_invocation_index) i: u32) { out = ${read}; }\`,
      [data, kit.buffer(device, 'STORAGE', 4)]);`;
}

export const dataCase = (name, options) => ({ name, code: dataProgram(options) });

/** `declared` is the WGSL that the advice shows. */
export const wrongData = (name, options, declared, message, rest) => ({
  ...dataCase(name, options),
  advice: [
    {
      at: 'write',
      message,
      related: [
        ['declared as', declared],
        ['read by', 'kit'],
        ['created by', 'kit'],
      ],
      ...rest,
    },
  ],
});
