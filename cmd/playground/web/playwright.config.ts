import { execSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

const port = process.env.PLAYGROUND_PORT ?? "8643";

export default defineConfig({
  testDir: "tests",
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  reporter: "list",
  // These only end a test that hangs. None of them measures speed.
  timeout: 120_000,
  expect: { timeout: 45_000 },
  projects: [
    { name: "tests", testMatch: "*.spec.ts" },
    { name: "figures", testMatch: "figures.ts" },
  ],
  use: {
    baseURL: `http://127.0.0.1:${port}/`,
    viewport: { width: 1360, height: 860 },
    launchOptions: {
      executablePath: process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
    },
  },
  webServer: {
    command: `go run .. --port ${port}`,
    url: `http://127.0.0.1:${port}/`,
    timeout: 600_000,
    gracefulShutdown: { signal: "SIGINT", timeout: 2000 },
  },
});
