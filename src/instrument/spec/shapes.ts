import { Boolean, Map, Object } from '../platform/builtins';
import { defaults, dictionaries, parameters } from './tables.generated';

/**
 * What WebGPU reads from a value, according to the IDL. A union type sets several fields, and a number or an object
 * none.
 */
export interface Shape {
  dictionary?: Dictionary;
  items?: Shape;
  /** An open map, such as `constants`. */
  record?: true;
  /** The namespace that names the bits. */
  flags?: string;
}

export interface Dictionary {
  name: string;
  members: Map<string, Shape>;
}

export interface Parameter {
  name: string;
  shape: Shape;
}

type Table<Cell> = Record<string, Record<string, Cell>>;

export const PLAIN: Shape = {};

/** Built on first use, so that a page without WebGPU never pays for them. */
let tables: { dictionaries: Table<string>; parameters: Table<string>; defaults?: Table<unknown> } | undefined;
const shapes = new Map<string, Shape>();

function idl(): NonNullable<typeof tables> {
  return (tables ??= { dictionaries: dictionaries(), parameters: parameters() });
}

function parsePart(part: string): Shape {
  if (part === '{}') return { record: true };
  if (part.startsWith('#')) return { flags: part.slice(1) };
  if (part.startsWith('[')) return { items: shapeOf(part.slice(1, -1)) };
  const members = Object.entries(idl().dictionaries[part] ?? {});
  return { dictionary: { name: part, members: new Map(members.map(([name, type]) => [name, shapeOf(type)])) } };
}

/** By the notation of the tables, such as the name of a dictionary. */
export function shapeOf(notation: string): Shape {
  if (!notation) return PLAIN;
  if (!shapes.has(notation)) shapes.set(notation, Object.assign({}, ...notation.split('|').map(parsePart)) as Shape);
  return shapes.get(notation)!;
}

/** The default values of a dictionary's members, or of the parameters of a method such as `GPUQueue.writeBuffer`. */
export function defaultsOf(name: string): Record<string, unknown> {
  return (idl().defaults ??= defaults())[name] ?? {};
}

/** One parameter list for each overload, shortest first. A method that the IDL does not have gets an empty one. */
export function overloadsOf(type: string, method: string): Parameter[][] {
  return (idl().parameters[type]?.[method] ?? '').split(';').map((overload) =>
    overload
      .split(' ')
      .filter(Boolean)
      .map((parameter) => {
        const [name = '', notation = ''] = parameter.split(':');
        return { name, shape: shapeOf(notation) };
      }),
  );
}
