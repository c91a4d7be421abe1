import { passCase } from '../support/pass-programs';

const clearedTo = (value) => `{ ...colour(picture), ...depth('clear', 'store', ${value}) }`;
const LOADED = "{ ...colour(picture, 'load'), ...depth('load') }";

export const valid = [
  passCase("1 and 'less'", `first(${clearedTo(1)}, tested('less'));`),
  passCase("0 and 'greater'", `first(${clearedTo(0)}, tested('greater'));`),
  passCase("0 and 'less-equal', which passes at a depth of 0", `first(${clearedTo(0)}, tested('less-equal'));`),
  passCase('a draw after one that has written depth', `first(${clearedTo(0)}, tested('always'), tested('less'));`),
  passCase(
    'a pass after one that has written depth',
    `first(${clearedTo(0)}, tested('greater')); await nextFrame(); second(${LOADED}, tested('less'));`,
  ),
  passCase(
    'a draw that counts its failures in the stencil',
    `const both = kit.target(device, { format: 'depth24plus-stencil8' }).createView();
    const attachment = { view: both, depthLoadOp: 'clear', depthClearValue: 0, depthStoreOp: 'store', stencilLoadOp: 'clear', stencilStoreOp: 'store' };
    first({ ...colour(picture), depthStencilAttachment: attachment },
      shape({ depthStencil: { format: 'depth24plus-stencil8', depthCompare: 'less', depthWriteEnabled: false, stencilBack: { depthFailOp: 'invert' } } }));`,
  ),
  passCase(
    'a draw for what is hidden, ahead of the scene',
    `first(${clearedTo(1)}, tested('greater', false), tested('less'));`,
  ),
];

const never = (message) => ({
  at: 'first',
  message,
  related: [
    ['created by', 'kit'],
    ['drawn by', 'kit'],
  ],
});

export const invalid = [
  passCase(
    "0 and 'less'",
    `first(${clearedTo(0)}, tested('less'), tested('less'));`,
    never(/^This pass clears depth to 0, and a pipeline's depthCompare is 'less'/),
  ),
  passCase(
    "1 and 'greater', after a sky that writes no depth",
    `first(${clearedTo(1)}, tested('always', false), tested('greater'));`,
    never(/No depth is greater than 1/),
  ),
  passCase(
    'a clear in a pass of its own',
    `first(${clearedTo(0)}); second(${LOADED}, tested('less'));`,
    never(/clears depth to 0/),
  ),
  passCase(
    'a depth texture that nothing clears',
    `first(${LOADED}, tested('less'));`,
    never(/loads a depth texture that is still all 0/),
  ),
];
