import { createEndpoint, type Attach, type Downward, type Endpoint } from '../transport/endpoint';
import type { Link } from './link';

/** Lets the worker's document, at the other end of `link`, use this worker's recorder. */
export function serve(attach: Attach, link: Link, onMessage?: (message: Downward) => void): Endpoint {
  const endpoint = createEndpoint(attach, (message) => link.postMessage(message));
  link.onmessage = ({ data }: MessageEvent<Downward>): void => {
    endpoint.receive(data);
    onMessage?.(data);
  };
  return {
    ...endpoint,
    detach() {
      endpoint.detach();
      link.close();
    },
  };
}
