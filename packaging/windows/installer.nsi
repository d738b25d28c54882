; The Windows installer. packaging/installer.py gives it VERSION, FOLDER, ICON and SETUP.
; It installs for one user, so it needs no administrator. It never touches the data, which is in another folder.

!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
    Target amd64-unicode
!else
    Target x86-unicode  ; NSIS's own download for Windows has no other.
!endif
SetCompressor /SOLID lzma
SetCompressorDictSize 64
RequestExecutionLevel user
ManifestDPIAware true

!include LogicLib.nsh
!include MUI2.nsh

!define WINDOW "gasdesk-window.exe"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\gasdesk"
!define CLASSES "Software\Classes"
!define INVOICE "gasdesk.invoice"

Name "gasdesk"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\gasdesk"
BrandingText "gasdesk ${VERSION}"
VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "gasdesk"
VIAddVersionKey /LANG=0 FileDescription "gasdesk"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Farewell)"
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

; It speaks the language of Windows, or else the first of these.
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Polish
LangString Welcome ${LANG_ENGLISH} "gasdesk works out and checks Polish natural-gas bills, without the internet.$\n$\n\
    It is installed for you alone, and needs no administrator. If you have an earlier version, your data stays."
LangString Welcome ${LANG_POLISH} "gasdesk oblicza i sprawdza rachunki za gaz ziemny, bez internetu.$\n$\n\
    Instaluje się tylko dla Ciebie i nie wymaga administratora. Jeśli masz wcześniejszą wersję, Twoje dane zostaną."
LangString Farewell ${LANG_ENGLISH} "This removes the program. Your data and its backups stay on this computer."
LangString Farewell ${LANG_POLISH} "Program zostanie usunięty. Twoje dane i ich kopie zostaną na tym komputerze."
LangString StillOpen ${LANG_ENGLISH} "gasdesk is open. Close it, and try again."
LangString StillOpen ${LANG_POLISH} "gasdesk jest otwarty. Zamknij go i ponów próbę."

; Windows lets nobody write to a program that is running.
!macro WaitUntilClosed PROGRAM
    ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillOpen)" /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Quit
        ${EndIf}
    ${Loop}
!macroend

; An older version's libraries must not mix with the new ones. Nothing else in the folder is deleted.
!macro RemoveProgram
    !insertmacro WaitUntilClosed "${WINDOW}"
    !insertmacro WaitUntilClosed "gasdesk.exe"
    ${If} ${FileExists} "$INSTDIR\${WINDOW}"
        RMDir /r "$INSTDIR\_internal"
    ${EndIf}
    Delete "$INSTDIR\${WINDOW}"
    Delete "$INSTDIR\gasdesk.exe"
    Delete "$INSTDIR\gasdesk.png"
    Delete "$INSTDIR\THIRD-PARTY-LICENCES.txt"
    Delete "$INSTDIR\uninstall.exe"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${FOLDER}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\gasdesk.lnk" "$INSTDIR\${WINDOW}"

    ; It joins "Open with" for PDFs, and leaves the usual reader as it is.
    WriteRegStr HKCU "${CLASSES}\${INVOICE}\shell\open\command" "" '"$INSTDIR\${WINDOW}" "%1"'
    WriteRegStr HKCU "${CLASSES}\.pdf\OpenWithProgids" "${INVOICE}" ""
    WriteRegStr HKCU "${CLASSES}\Applications\${WINDOW}" FriendlyAppName "gasdesk"
    !insertmacro TellExplorer

    WriteRegStr HKCU "${LISTED}" DisplayName "gasdesk"
    WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTED}" DisplayIcon "$INSTDIR\${WINDOW}"
    WriteRegStr HKCU "${LISTED}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTED}" NoModify 1
    WriteRegDWORD HKCU "${LISTED}" NoRepair 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${LISTED}" EstimatedSize $0
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\gasdesk.lnk"
    DeleteRegKey HKCU "${CLASSES}\${INVOICE}"
    DeleteRegKey HKCU "${CLASSES}\Applications\${WINDOW}"
    DeleteRegValue HKCU "${CLASSES}\.pdf\OpenWithProgids" "${INVOICE}"
    DeleteRegKey HKCU "${LISTED}"
    !insertmacro TellExplorer
SectionEnd
