import { defineConfig } from "vitest/config";

// Tests that install packages from the registry, or need pre-commit.
export default defineConfig({
  test: { include: ["test/**/*.slow.js"], testTimeout: 600_000, hookTimeout: 600_000 },
});
