/** Programs that plant the word "secret" wherever a browser may quote a shader or a URL. */
const MAIN = '@compute @workgroup_size(1) fn main()';

const BROKEN = [
  `${MAIN} {\n let a = secret_value + 1.2345; // secret\n}`,
  `struct SecretType { secret: f32 }\n${MAIN} { var s: SecretType; let secretname: u32 = s; }`,
  `struct Secret { a: f32 }\n${MAIN} { var s: Secret; let a = s.secret; }`,
  `struct Secret { a: f32 }\n${MAIN} { var s: Secret; let a = sin(s); }`,
  `struct Secret { secret: bool }\n@group(0) @binding(0) var<uniform> secret: Secret;\n${MAIN} { _ = secret; }`,
  `${MAIN} { let a: u32 = 98765432101; }`,
  `fn secret() -> f32 { return 1u; }`,
  `fn secreta() { secretb(); } fn secretb() { secreta(); }`,
  `const secret = 1;\nconst secret = 2;`,
  `fn secret() { return; let secretz = 1; }\nfn g() { let a: u32 = 1.5; }`,
  `struct A {\nerror: secret,\n}`,
  `/*\n - While secret */ const a = größe_secret;`,
  `const a = 1\n  = secret;`,
  `@fragment fn secret() -> @location(0) f32 { return 1u; }`,
  `enable secret;`,
  `@secret fn f() {}`,
];

const OVERRIDES = `
  override secretsize: u32; override secretdivisor: u32 = 0;
  @group(0) @binding(0) var<storage, read_write> secretdata: array<u32, 4>;
  @compute @workgroup_size(secretsize) fn secretmain() { secretdata[0] = 7654321u / secretdivisor; } // secret`;

const STAGES = `
  @vertex fn secretvs(@location(3) secretin: vec4f) -> @builtin(position) vec4f { return secretin; }
  @fragment fn secretfs() -> @location(0) vec4f { return vec4f(); }`;

export const SECRETS = /secret|2345|98765432101|7654321/i;

/** Each of these makes one root error. */
export function shaderMistakes(device) {
  const module = (code, label) => device.createShaderModule({ code, label });
  const pipelines = ['createComputePipeline', 'createComputePipelineAsync'].flatMap((method) =>
    [{}, { secretsize: 1 }].map(
      (constants) => () => device[method]({ layout: 'auto', compute: { module: module(OVERRIDES), constants } }),
    ),
  );
  return [
    ...BROKEN.map((code) => () => module(code, 'lighting')),
    ...BROKEN.slice(0, 2).map((code) => () => module(code, code)),
    ...pipelines,
    () =>
      device.createRenderPipeline({
        layout: 'auto',
        vertex: { module: module(STAGES, STAGES) },
        fragment: { module: module(STAGES), targets: [{ format: 'rgba8unorm' }] },
      }),
  ];
}

export const URL_LABELS = [
  'https://cdn.example/mesh.bin?token=secret',
  'https://user:secret@cdn.example/mesh.bin',
  'https://cdn.example/mesh.bin#secret',
  `mesh.bin?name=it's mine&token=secret`,
  'data:image/svg+xml,<svg width="1" id="secret">\nsecret</svg>',
];
