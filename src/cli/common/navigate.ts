import type { Page } from 'puppeteer-core';
import { firstLine } from '../../report/names';
import { messageOf } from './deadline';

/** Firefox gives most of these only as a number in its security module. */
const BAD_CERTIFICATE = /ERR_CERT_|_BAD_CERT_|SEC_ERROR_|MOZILLA_PKIX_|NS_ERROR_MODULE_SECURITY/;

/** Waits for the load event, without a time limit. */
export async function navigate(page: Page, url: string): Promise<void> {
  let status: number | undefined;
  try {
    status = (await page.goto(url, { timeout: 0 }))?.status();
  } catch (error) {
    const reason =
      /net::ERR_\w+|\b(?:NS|SEC|SSL|MOZILLA_PKIX)_ERROR_\w+/.exec(messageOf(error))?.[0] ?? firstLine(messageOf(error));
    const remedy = BAD_CERTIFICATE.test(messageOf(error)) ? '\nIf its certificate is self-signed, add --insecure.' : '';
    throw new Error(`The page is unreachable: ${reason}${remedy}`, { cause: error });
  }
  if (status !== undefined && status >= 400) throw new Error(`The page is unreachable: HTTP ${status}`);
}

/** For a page that nobody watches, which an `alert` or the like would otherwise block. */
export function acceptDialogs(page: Page): void {
  page.on('dialog', (dialog) => void dialog.accept().catch(() => undefined));
}
