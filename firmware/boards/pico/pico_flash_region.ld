/* The SDK's linker script for the Pico 2 includes a file of this name, which only a run of pico-sdk's cmake would make.
   The image gets the first 2 MB of the flash, less 64 KB for the show and the last 32 KB, where the SDK stores the rest. */
FLASH (rx) : ORIGIN = 0x10000000, LENGTH = 2M - 96K
