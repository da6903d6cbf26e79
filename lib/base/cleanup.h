/* Work that is done however a block is left: by a return, or by an exception out of a callback. */
#ifndef COAG_CLEANUP_H
#define COAG_CLEANUP_H

/* With -fexceptions the compiler refers to the unwinder, which is not in libc. Weak references
 * bring in no library: a host that throws has the unwinder, and no other host reaches them. */
#ifdef __ELF__
__asm__(".weak __gcc_personality_v0\n.weak _Unwind_Resume");
#endif

/* Marks a variable whose address is passed to `function` when its block is left. */
#define COAG_CLEANUP(function) __attribute__((cleanup(function), unused))

#endif
