name: unit-test
description: A program with a unit test that needs no engine and no credentials
runtime: nodejs
