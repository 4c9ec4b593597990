// Build options of pico-sdk and TinyUSB. The manifest includes this ahead of every C file.
#pragma once

// The host recognises a rig by these, since the vendor and product IDs are those of any Pico.
#define USBD_MANUFACTURER "ballplate"
#define USBD_PRODUCT "ballplate rig"

// Whole frames are queued, and an interrupt sends them. The defaults hold one 64-byte packet.
#define CFG_TUD_CDC_RX_BUFSIZE 1024
#define CFG_TUD_CDC_TX_BUFSIZE 4096

// The Pico 2 would wait 3 s for a host at every start.
#undef PICO_STDIO_USB_CONNECT_WAIT_TIMEOUT_MS

// The SDK compiles for size, which slows the XS interpreter by a twelfth.
#ifndef __ASSEMBLER__
#pragma GCC optimize("O2")
#endif
