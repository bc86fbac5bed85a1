/* A Windows program that stands for the cross tool of its own name, which is a Linux program.
 * It has the script that CDPP_WINE_TOOL names run that tool, and passes on what the tool says. */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

/* Wine's way to start a Linux program. With `wait`, it gives the program's exit status. */
typedef LONG(WINAPI *Spawn)(char *const arguments[], int wait);

static char *utf8(const wchar_t *text) {
    const int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *bytes = malloc(size);
    if (!bytes) abort();
    WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes, size, NULL, NULL);
    return bytes;
}

static void pass_on(const wchar_t *name, DWORD stream) {
    HANDLE file = CreateFileW(name, GENERIC_READ, 0, NULL, OPEN_EXISTING, FILE_FLAG_DELETE_ON_CLOSE, NULL);
    char bytes[4096];
    DWORD count;
    while (ReadFile(file, bytes, sizeof bytes, &count, NULL) && count > 0) {
        WriteFile(GetStdHandle(stream), bytes, count, &count, NULL);
    }
    CloseHandle(file);
}

int wmain(int count, wchar_t **words) {
    enum { LEADING = 4 };
    wchar_t temporary[MAX_PATH], output[MAX_PATH], errors[MAX_PATH], folder[MAX_PATH];
    const wchar_t *script = _wgetenv(L"CDPP_WINE_TOOL");
    const Spawn spawn = (Spawn)(void *)GetProcAddress(GetModuleHandleW(L"ntdll"), "__wine_unix_spawnvp");
    /* A Linux program cannot write to Wine's pipes, so files lie between. */
    if (!script || !spawn || !GetCurrentDirectoryW(MAX_PATH, folder) || !GetTempPathW(MAX_PATH, temporary) ||
        !GetTempFileNameW(temporary, L"out", 0, output) || !GetTempFileNameW(temporary, L"err", 0, errors)) {
        fputs("the relay needs Wine, CDPP_WINE_TOOL and a temporary folder\n", stderr);
        return EXIT_FAILURE;
    }
    const wchar_t *leading[LEADING] = {script, folder, output, errors};
    char *arguments[LEADING + count + 1];
    for (int at = 0; at < LEADING + count; ++at) {
        arguments[at] = utf8(at < LEADING ? leading[at] : words[at - LEADING]);
    }
    arguments[LEADING + count] = NULL;
    const LONG status = spawn(arguments, TRUE);
    pass_on(output, STD_OUTPUT_HANDLE);
    pass_on(errors, STD_ERROR_HANDLE);
    return status;
}
