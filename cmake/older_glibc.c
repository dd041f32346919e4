/* Lets a wheel that is built with a recent glibc load with 2.34. The linker's --wrap sends the
 * library's calls here (cmake/wheel.cmake), and these go on to versions that every glibc has. */

#define OLDEST(type, name, parameters, arguments, version) \
    type oldest_##name parameters; \
    type __wrap_##name parameters; \
    __asm__(".symver oldest_" #name ", " version "@GLIBC_2.2.5"); \
    type __wrap_##name parameters \
    { \
        return oldest_##name arguments; \
    }

/* glibc 2.35 and 2.38 dropped an obsolete way of reporting errors from these. */
OLDEST(double, hypot, (double x, double y), (x, y), "hypot")
OLDEST(double, fmod, (double x, double y), (x, y), "fmod")

/* glibc 2.38 renames these under _GNU_SOURCE, for the sake of binary numbers. */
OLDEST(long, __isoc23_strtol, (const char *text, char **end, int base), (text, end, base), "strtol")
OLDEST(long long, __isoc23_strtoll, (const char *text, char **end, int base), (text, end, base),
       "strtoll")
