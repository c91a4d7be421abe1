import fc from 'fast-check';

/** The sections of a valid frame, for `pages/random-frame.js`. */
export const sections = fc.array(
  fc.record({
    kind: fc.constantFrom('render', 'render', 'compute', 'encoder'),
    steps: fc.array(fc.nat(29), { minLength: 1, maxLength: 60, size: 'max' }),
  }),
  { minLength: 1, maxLength: 5 },
);
