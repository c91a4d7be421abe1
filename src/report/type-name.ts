/** `GPUBindGroupLayout` gives `bind group layout`. The recorder runs this in the page, so it uses no global. */
export function typeName(type: string): string {
  const words = type.replace(/^GPU/, '').replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  return words.toLowerCase().replace(/ pass encoder$/, ' pass') || 'object';
}
