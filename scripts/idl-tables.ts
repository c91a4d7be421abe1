import webref from '@webref/idl';
import { format, resolveConfig } from 'prettier';
import type {
  DictionaryType,
  EnumType,
  IDLRootType,
  IDLTypeDescription,
  InterfaceMixinType,
  InterfaceType,
  OperationMemberType,
  ValueDescription,
} from 'webidl2';

export const TABLES_PATH = 'src/instrument/spec/tables.generated.ts';

type Table = Record<string, Record<string, string>>;

/** Matches the typedef of a bit mask, such as GPUBufferUsageFlags, and captures the namespace of its bits. */
const FLAG_TYPEDEF = /^(GPU\w+)Flags$/;

const INTEGERS: Record<string, string> = { long: 'i32', 'unsigned long': 'u32', 'unsigned long long': 'u64' };
const OTHER_TYPES: Record<string, string> = { float: 'finite', double: 'finite', AllowSharedBufferSource: 'data' };

function valueOf(given: ValueDescription): unknown {
  if (given.type === 'number') return Number(given.value);
  if (given.type === 'string' || given.type === 'boolean') return given.value;
  if (given.type === 'sequence') return [];
  if (given.type === 'dictionary') return {};
  throw new Error(`The IDL has a default of type ${given.type}, which the tables cannot hold.`);
}

function defaultsOf(fields: { name: string; default: ValueDescription | null }[]): Record<string, unknown> {
  return Object.fromEntries(fields.flatMap((field) => (field.default ? [[field.name, valueOf(field.default)]] : [])));
}

class Idl {
  constructor(private readonly roots: IDLRootType[]) {}

  named(name: string): IDLRootType[] {
    return this.roots.filter((root) => 'name' in root && root.name === name);
  }

  /** The notation that `src/instrument/spec/shapes.ts` reads. */
  notation(type: IDLTypeDescription): string {
    if (type.union) return [...new Set(type.idlType.map((part) => this.notation(part)).filter(Boolean))].join('|');
    if (type.generic === 'sequence') return `[${this.notation(type.idlType[0])}]`;
    if (type.generic) return type.generic === 'record' ? '{}' : '';
    const flags = FLAG_TYPEDEF.exec(type.idlType);
    if (flags) return `#${flags[1]}`;
    const [definition] = this.named(type.idlType);
    if (definition?.type === 'typedef') return this.notation(definition.idlType);
    return definition?.type === 'dictionary' ? definition.name : '';
  }

  members(name: string): Record<string, string> {
    const parts = this.named(name) as DictionaryType[];
    const own = parts
      .flatMap((part) => part.members)
      .map((member) => [member.name, this.notation(member.idlType)] as const);
    const parent = parts.find((part) => part.inheritance)?.inheritance;
    return { ...(parent ? this.members(parent) : {}), ...Object.fromEntries(own) };
  }

  operations(name: string): OperationMemberType[] {
    const mixins = this.roots.flatMap((root) =>
      root.type === 'includes' && root.target === name ? root.includes : [],
    );
    const parts = [name, ...mixins].flatMap((part) => this.named(part)) as (InterfaceType | InterfaceMixinType)[];
    return parts
      .flatMap((part): InterfaceType['members'] => part.members)
      .filter((member) => member.type === 'operation');
  }

  /** Parameter lists by method; overloads are separated by semicolons. */
  methods(name: string): Record<string, string> {
    const methods: Record<string, string> = {};
    for (const member of this.operations(name)) {
      if (!member.name) continue;
      const list = member.arguments
        .map((argument) => [argument.name, this.notation(argument.idlType)].filter(Boolean).join(':'))
        .join(' ');
      methods[member.name] = member.name in methods ? `${methods[member.name]};${list}` : list;
    }
    return methods;
  }

  /** What a value must be, in the notation that `src/instrument/spec/conversions.ts` reads. */
  conversion(type: IDLTypeDescription): string {
    const convert = (): string => {
      if (type.union) {
        const parts = type.idlType.map((part) => this.conversion(part));
        return parts.includes('') ? '' : parts.join('|');
      }
      if (type.generic === 'sequence') return `[${this.conversion(type.idlType[0])}]`;
      if (type.generic === 'record') return `{${this.conversion(type.idlType[1])}}`;
      if (type.generic) return '';
      const [definition] = this.named(type.idlType);
      if (definition?.type === 'typedef') return this.conversion(definition.idlType);
      const isEnforced = type.extAttrs.some(({ name }) => name === 'EnforceRange');
      return definition ? type.idlType : ((isEnforced ? INTEGERS : OTHER_TYPES)[type.idlType] ?? '');
    };
    const converted = convert();
    return converted && type.nullable ? `${converted}?` : converted;
  }

  /** In the order in which a browser reads them: inherited ones first, and otherwise by name. */
  memberConversions(name: string): string[] {
    const parts = this.named(name) as DictionaryType[];
    const parent = parts.find((part) => part.inheritance)?.inheritance;
    const own = parts
      .flatMap((part) => part.members)
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((member) => `${member.name}${member.required ? '!' : ''}:${this.conversion(member.idlType)}`)
      .filter((member) => !/\w:$/.test(member));
    return [...(parent ? this.memberConversions(parent) : []), ...own];
  }

  /** By `Interface.method`; overloads are separated by semicolons. */
  parameterConversions(): Record<string, string> {
    const rows: Record<string, string> = {};
    for (const name of this.names('interface')) {
      for (const method of this.operations(name).filter((each) => each.name && each.arguments.length > 0)) {
        const key = `${name}.${method.name}`;
        const list = method.arguments.map(
          (each) => `${each.name}${each.optional ? '' : '!'}:${this.conversion(each.idlType)}`,
        );
        rows[key] = [rows[key], list.join(' ')].filter(Boolean).join(';');
      }
    }
    return rows;
  }

  /** The members of a dictionary that have a default, its ancestors' included. */
  memberDefaults(name: string): Record<string, unknown> {
    const parts = this.named(name) as DictionaryType[];
    const parent = parts.find((part) => part.inheritance)?.inheritance;
    return { ...(parent ? this.memberDefaults(parent) : {}), ...defaultsOf(parts.flatMap((part) => part.members)) };
  }

  /** The parameters that have a default, by `Interface.method`. */
  parameterDefaults(): Record<string, Record<string, unknown>> {
    const rows = this.names('interface').flatMap((name) =>
      this.operations(name).map((method) => [`${name}.${method.name}`, defaultsOf(method.arguments)] as const),
    );
    return Object.fromEntries(rows.filter(([, row]) => Object.keys(row).length > 0));
  }

  enumValues(name: string): string[] {
    return (this.named(name) as EnumType[]).flatMap((part) => part.values.map(({ value }) => value));
  }

  attributes(name: string): string[] {
    const members = (this.named(name) as InterfaceType[]).flatMap((part) => part.members);
    return members.flatMap((member) => (member.type === 'attribute' ? member.name : []));
  }

  /** Each once, also where partial definitions repeat it. */
  names(type: IDLRootType['type']): string[] {
    const names = this.roots.flatMap((root) => (root.type === type && 'name' in root ? root.name : []));
    return [...new Set(names)].filter((name) => name.startsWith('GPU'));
  }

  table<Row>(type: IDLRootType['type'], rows: (name: string) => Row): Record<string, Row> {
    return Object.fromEntries(this.names(type).map((name) => [name, rows(name)]));
  }
}

/** Returns the TypeScript source of the tables, made from the published WebGPU IDL. */
export async function idlTables(): Promise<string> {
  const idl = new Idl(await (await webref.listAll()).webgpu!.parse());
  const methods = Object.entries(idl.table('interface', (name) => idl.methods(name))).filter(
    ([, rows]) => Object.keys(rows).length > 0,
  );
  const declare = (name: string, table: Table): string =>
    `export const ${name} = (): Record<string, Record<string, string>> => (${JSON.stringify(table)});`;
  const memberDefaults = Object.entries(idl.table('dictionary', (name) => idl.memberDefaults(name))).filter(
    ([, row]) => Object.keys(row).length > 0,
  );
  const defaults = { ...Object.fromEntries(memberDefaults), ...idl.parameterDefaults() };
  const conversions = {
    ...idl.table('dictionary', (name) => idl.memberConversions(name).join(' ')),
    ...idl.parameterConversions(),
  };
  const declareList = (name: string, list: string[]): string =>
    `export const ${name} = (): string[] => ${JSON.stringify(list)};`;
  const source = [
    '// Written by `npm run generate` from @webref/idl. They are functions so that a page without WebGPU never builds them.',
    declare(
      'dictionaries',
      idl.table('dictionary', (name) => idl.members(name)),
    ),
    declare('parameters', Object.fromEntries(methods)),
    `/** Default values, by dictionary or by \`Interface.method\`, and then by member or parameter. */
    export const defaults = (): Record<string, Record<string, unknown>> => (${JSON.stringify(defaults)});`,
    `/** What the members of each dictionary, and the parameters of each \`Interface.method\`, must be. */
    export const conversions = (): Record<string, string> => (${JSON.stringify(conversions)});`,
    `export const enums = (): Record<string, string> => (${JSON.stringify(idl.table('enum', (name) => idl.enumValues(name).join(' ')))});`,
    declareList('standardFeatures', idl.enumValues('GPUFeatureName')),
    declareList('standardLimits', idl.attributes('GPUSupportedLimits')),
  ].join('\n\n');
  return format(source, { ...(await resolveConfig(TABLES_PATH)), parser: 'typescript' });
}
