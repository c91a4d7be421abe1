export async function requestDevice() {
  return (await navigator.gpu.requestAdapter()).requestDevice();
}
