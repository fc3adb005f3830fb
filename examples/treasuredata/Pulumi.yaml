name: treasuredata
description: A Treasure Data policy with its permissions, users and group
runtime: nodejs
