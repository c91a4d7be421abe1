/** The part of Playwright's and Puppeteer's API that we use. It is declared here so that our types need neither. */

interface AutomationFrame {
  url(): string;
  evaluate(expression: string): Promise<unknown>;
}

/** A `Page` of Playwright's or of Puppeteer's. */
export interface AutomationPage {
  addInitScript?(script: string): Promise<unknown>;
  evaluateOnNewDocument?(script: string): Promise<unknown>;
  on(event: 'console', listener: (message: { text(): string }) => void): unknown;
  mainFrame(): AutomationFrame;
  frames(): AutomationFrame[];
}
