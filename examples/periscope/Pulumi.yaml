name: periscope
description: A Periscope role, a new user and who holds what
runtime: nodejs
