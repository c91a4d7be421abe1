import { objectsOf, type Command } from './command';
import type { Tracked } from './objects';
import { Set } from '../platform/builtins';
import { isObject } from '../platform/realm';

/** Resources, and the objects through which a command reaches them. */
const RESOURCE_TYPES = [
  'GPUBindGroup',
  'GPUTextureView',
  'GPUBuffer',
  'GPUTexture',
  'GPUQuerySet',
  'GPUExternalTexture',
];

/** The objects and all the resources behind them, nearest first. */
export function resourcesBehind(objects: Tracked[], seen = new Set<Tracked>()): Tracked[] {
  const found: Tracked[] = [];
  const visit = (object: Tracked): void => {
    if (seen.has(object) || !RESOURCE_TYPES.includes(object.type)) return;
    seen.add(object);
    found.push(object);
    object.created?.inputs.forEach(visit);
  };
  objects.forEach(visit);
  return found;
}

export interface Use {
  object: Tracked;
  command: Command;
}

/** The first use of each object in these commands, and in the bundles that they execute. */
export function usesIn(commands: Command[], seen = new Set<Tracked>()): Use[] {
  const uses: Use[] = [];
  // A frame binds the same few objects thousands of times.
  const passed = new Set<unknown>();
  const isNew = (value: unknown): boolean => isObject(value) && !passed.has(value) && passed.add(value).size > 0;
  for (const command of commands) {
    if (command.args.filter(isNew).length === 0) continue;
    const operands = objectsOf(command);
    for (const object of resourcesBehind(operands, seen)) uses.push({ object, command });
    for (const object of operands.filter((operand) => !seen.has(operand))) {
      seen.add(object);
      uses.push({ object, command });
      if (object.log) for (const use of usesIn(object.log.commands(), seen)) uses.push(use);
    }
  }
  return uses;
}
