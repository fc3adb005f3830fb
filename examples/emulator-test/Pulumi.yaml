name: emulator-test
description: A program with a test that deploys it to the emulator
runtime: nodejs
