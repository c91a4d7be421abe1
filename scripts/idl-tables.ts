import webref from '@webref/idl';
import { format, resolveConfig } from 'prettier';
import type {
  DictionaryType,
  EnumType,
  IDLRootType,
  IDLTypeDescription,
  InterfaceMixinType,
  InterfaceType,
} from 'webidl2';

export const TABLES_PATH = 'src/instrument/idl/tables.generated.ts';

type Table = Record<string, Record<string, string>>;

/** Matches the typedef of a bit mask, such as GPUBufferUsageFlags, and captures the namespace of its bits. */
const FLAG_TYPEDEF = /^(GPU\w+)Flags$/;

class Idl {
  constructor(private readonly roots: IDLRootType[]) {}

  named(name: string): IDLRootType[] {
    return this.roots.filter((root) => 'name' in root && root.name === name);
  }

  /** The notation that `src/instrument/idl/shapes.ts` reads. */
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

  /** Parameter lists by method; overloads are separated by semicolons. */
  methods(name: string): Record<string, string> {
    const mixins = this.roots.flatMap((root) =>
      root.type === 'includes' && root.target === name ? root.includes : [],
    );
    const parts = [name, ...mixins].flatMap((part) => this.named(part)) as (InterfaceType | InterfaceMixinType)[];
    const methods: Record<string, string> = {};
    for (const member of parts.flatMap((part): InterfaceType['members'] => part.members)) {
      if (member.type !== 'operation' || !member.name) continue;
      const list = member.arguments
        .map((argument) => [argument.name, this.notation(argument.idlType)].filter(Boolean).join(':'))
        .join(' ');
      methods[member.name] = member.name in methods ? `${methods[member.name]};${list}` : list;
    }
    return methods;
  }

  enumValues(name: string): string[] {
    return (this.named(name) as EnumType[]).flatMap((part) => part.values.map(({ value }) => value));
  }

  attributes(name: string): string[] {
    const members = (this.named(name) as InterfaceType[]).flatMap((part) => part.members);
    return members.flatMap((member) => (member.type === 'attribute' ? member.name : []));
  }

  table(type: IDLRootType['type'], rows: (name: string) => Record<string, string>): Table {
    const names = this.roots.flatMap((root) => (root.type === type && 'name' in root ? root.name : []));
    return Object.fromEntries(names.filter((name) => name.startsWith('GPU')).map((name) => [name, rows(name)]));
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
  const declareList = (name: string, list: string[]): string =>
    `export const ${name} = (): string[] => ${JSON.stringify(list)};`;
  const source = [
    '// Written by `npm run generate` from @webref/idl. They are functions so that a page without WebGPU never builds them.',
    declare(
      'dictionaries',
      idl.table('dictionary', (name) => idl.members(name)),
    ),
    declare('parameters', Object.fromEntries(methods)),
    declareList('standardFeatures', idl.enumValues('GPUFeatureName')),
    declareList('standardLimits', idl.attributes('GPUSupportedLimits')),
  ].join('\n\n');
  return format(source, { ...(await resolveConfig(TABLES_PATH)), parser: 'typescript' });
}
