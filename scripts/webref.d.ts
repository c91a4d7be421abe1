declare module '@webref/idl' {
  import type { IDLRootType } from 'webidl2';

  const webref: { listAll(): Promise<Record<string, { parse(): Promise<IDLRootType[]> }>> };
  export default webref;
}
