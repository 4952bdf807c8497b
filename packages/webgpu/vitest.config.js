// Drivers read the environment of a whole process, so the tests run in a fork. They all share it, and so one device,
// since a software adapter takes many seconds to compile each kernel.
export default {
  test: { pool: "forks", isolate: false, maxWorkers: 1, globalSetup: "test/swiftshader.ts", testTimeout: 600_000 },
};
