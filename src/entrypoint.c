// R calls this when it loads the package. Naming the Rust routines here also makes the linker
// keep the static library.

void R_init_mixchoice_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_mixchoice(void *dll) {
    register_extendr_panic_hook();
    R_init_mixchoice_extendr(dll);
}
