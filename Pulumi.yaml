name: quickstart
description: Two mParticle roles
runtime: nodejs
main: examples/quickstart/
