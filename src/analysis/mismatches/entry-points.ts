/** The entry point and the constants that a stage asks for, against what its module declares. */
import { editDistance } from '../../report/edit-distance';
import { quoteLabel } from '../../report/names';
import { listOf, type Mismatch } from './mismatch';
import type { BoundStage, Stage } from './recorded';

const MOST_SHOWN = 3;
const COMPARED_LENGTH = 64;

function nearestFirst<T extends { name: string }>(declarations: T[], wanted: string | null): T[] {
  const distanceOf = ({ name }: T): number =>
    wanted === null ? 0 : editDistance(name.slice(0, COMPARED_LENGTH), wanted.slice(0, COMPARED_LENGTH));
  return declarations.toSorted((a, b) => distanceOf(a) - distanceOf(b));
}

export function* entryPointMismatches(stage: Stage): Generator<Mismatch> {
  if (stage.entryPoint) return;
  const { name, state, wgsl, moduleName } = stage;
  const wanted = state.get('entryPoint').exists ? state.get('entryPoint').text() : null;
  const fitting = nearestFirst(
    wgsl.entryPoints.filter((each) => each.stage === name),
    wanted,
  );
  const namesake = wgsl.entryPoints.find((each) => each.name === wanted);
  const has =
    fitting.length > 0
      ? `has @${name} ${listOf(fitting.map((each) => `\`${each.name}\``))}`
      : `has no @${name} function`;
  const shown = namesake ? [namesake, ...fitting] : fitting.length > 0 ? fitting : wgsl.entryPoints;
  const asked = wanted === null ? 'names no entryPoint' : `asks for the entryPoint ${quoteLabel(wanted)}`;
  yield {
    explanation: `The ${name} stage ${asked}${namesake ? `, which is a @${namesake.stage} function, and` : ', but'} ${moduleName} ${has}.`,
    sides: shown.slice(0, MOST_SHOWN).map((each) => stage.declares(`@${each.stage} entry point declared in`, each)),
    clues: wanted === null ? [] : [wanted],
  };
}

export function* overrideMismatches(stage: BoundStage): Generator<Mismatch> {
  const { name, state, wgsl, entryPoint, moduleName } = stage;
  const keyOf = ({ id, name: own }: (typeof wgsl.overrides)[number]): string => `${id ?? own}`;
  const given = state.get('constants').keys;
  for (const key of given.filter((each) => !wgsl.overrides.some((override) => keyOf(override) === each))) {
    const numbered = wgsl.overrides.find((each) => each.name === key);
    const reason = numbered
      ? `\`${key}\` has @id(${numbered.id}), so its key is "${numbered.id}"`
      : `the overrides of ${moduleName} are ${listOf(wgsl.overrides.map((each) => `\`${keyOf(each)}\``))}`;
    const unset = numbered
      ? [numbered]
      : nearestFirst(
          wgsl.overrides.filter((each) => !given.includes(keyOf(each))),
          key,
        );
    yield {
      explanation: `The ${name} stage sets the constant ${quoteLabel(key)}, but ${wgsl.overrides.length > 0 ? reason : `${moduleName} has no override`}.`,
      sides: unset.slice(0, MOST_SHOWN).map((each) => stage.declares('override declared in', each)),
      clues: [key, ...unset.map(keyOf)],
    };
  }
  for (const override of entryPoint.overrides.filter((each) => !each.hasDefault && !given.includes(keyOf(each)))) {
    yield {
      explanation: `\`${entryPoint.name}\` uses the override \`${override.name}\`, which has no default, but the ${name} stage's constants have no "${keyOf(override)}".`,
      sides: [stage.declares('override declared in', override)],
      clues: [keyOf(override), override.name],
    };
  }
}
