export default { test: { globalSetup: "../../packages/webgpu/test/swiftshader.ts" } };
