// Drivers read the environment of a whole process, so the tests run in forks.
export default {
  test: { pool: "forks", globalSetup: "test/swiftshader.ts", testTimeout: 240_000, hookTimeout: 240_000 },
};
